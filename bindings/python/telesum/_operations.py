"""The library's table of operations, as Python functions."""

from __future__ import annotations

import functools
import inspect
import keyword
import math
import numbers
import sys
from collections.abc import Iterable, Mapping
from ctypes import c_char_p
from typing import TYPE_CHECKING, Any

from ._answer import Answer, read
from ._context import Context, current
from ._errors import InvalidArgumentError
from ._expr import Expr, fraction, handles, parse
from ._library import ExprHandle, encode, lib

if TYPE_CHECKING:
    from ._sympy import Translation


def _is_sympy(value: object) -> bool:
    # Nobody holds an object of SymPy's before it is imported.
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic | sympy.MatrixBase)


def holds_sympy(value: object) -> bool:
    if isinstance(value, Mapping):
        return holds_sympy([(key, value[key]) for key in value])
    return any(map(holds_sympy, value)) if isinstance(value, list | tuple | set | frozenset) else _is_sympy(value)


def _argument(value: object, translation: Translation | None) -> Expr:
    """The tree for a Python object. A string becomes a piece of text, which the operation reads."""
    if translation is not None and _is_sympy(value):
        return translation.from_sympy(value)
    match value:
        case Expr():
            return value
        case str():
            return Expr("text", value)
        case bool():
            return Expr("boolean", str(value).lower())
        case numbers.Rational():
            return fraction(int(value.numerator), int(value.denominator))
        case None:
            return Expr("symbol", "_")
        case Mapping():
            return Expr("list", "", [_equation(key, value[key], translation) for key in value])
        case set() | frozenset():
            return _argument(sorted(value, key=str), translation)
        case list() | tuple() | range():
            return Expr("list", "", [_argument(item, translation) for item in value])
        case float() if math.isinf(value):
            return parse("inf" if value > 0 else "-inf")
        case float() | complex():
            raise TypeError(f"{value!r} is not exact; give a Fraction or a string")
        case _ if hasattr(value, "tolist"):
            return _argument(value.tolist(), translation)
    raise TypeError(f"telesum takes no {type(value).__name__}")


def formula(value: object, translation: Translation | None = None) -> Expr:
    """The tree for a Python object, with a string read as an expression."""
    return parse(value) if isinstance(value, str) else _argument(value, translation)


def _equation(left: object, right: object, translation: Translation | None) -> Expr:
    return Expr("relation", "=", [formula(left, translation), formula(right, translation)])


def _plain(expr: Expr) -> Expr | int:
    return int(expr) if expr.head == "integer" else expr


def _items(value: object) -> list[object]:
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple | set | frozenset) else [value]


class Operation:
    """One operation of the library. With any argument of SymPy's the answer holds SymPy objects, and else `Expr`s."""

    __module__ = "telesum"

    def __init__(self, description: Answer) -> None:
        self.__name__: str = description.name
        self._kinds: dict[str, str] = {parameter.name: parameter.kind for parameter in description.parameters}
        self._keys = {f"{key}_" if keyword.iskeyword(key) else key: key for key in self._kinds}
        parameters, lines = [], []
        for name, own in zip(self._keys, description.parameters):
            kind = inspect.Parameter.POSITIONAL_OR_KEYWORD if own.positional else inspect.Parameter.KEYWORD_ONLY
            default = inspect.Parameter.empty if own.required else own.get("default")
            parameters.append(inspect.Parameter(name, kind, default=default))
            lines.append(f"{name} ({own.kind}): {own.help}" + (" (if False)" if default is True else ""))
        parameters.sort(key=lambda parameter: (parameter.kind, parameter.default is not parameter.empty))
        self.__signature__ = inspect.Signature(parameters)
        self.__doc__ = f"{description.help}.\n\n" + "\n".join(lines)

    def __repr__(self) -> str:
        return f"<telesum operation {self.__name__}{self.__signature__}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return find, (self.__name__,)

    def __call__(self, /, *args: object, **kwargs: object) -> Answer:
        try:
            bound = self.__signature__.bind(*args, **kwargs).arguments
        except TypeError as error:
            raise TypeError(f"{self.__name__}{self.__signature__}: {error}") from None
        given = {self._keys[name]: value for name, value in bound.items() if value is not None}
        if not holds_sympy(given):
            return Answer(read(self._run({key: _argument(given[key], None) for key in given}, b"empty"), _plain))
        from ._sympy import Translation

        translation = Translation()
        trees = {key: _argument(given[key], translation) for key in given}
        if "assume" in self._kinds and "integers" in self._kinds:
            trees |= self._facts(given, translation)
        return Answer(read(self._run(trees, b"negated"), translation.to_sympy))

    def _facts(self, given: Mapping[str, object], translation: Translation) -> dict[str, Expr]:
        """The arguments `integers` and `assume`, with what SymPy knows of the symbols."""
        from ._sympy import conjuncts, declarations

        def trees(values: Iterable[object]) -> list[Expr]:
            # A string may hold a whole list.
            found = (formula(value, translation) for value in values)
            return [item for tree in found for item in (tree.args if tree.head == "list" else [tree])]

        integers = trees(_items(given.get("integers")))
        assume = trees(fact for item in _items(given.get("assume")) for fact in conjuncts(item))
        formulas = {key: given[key] for key in given if self._kinds[key] in ("expr", "equations")}
        for symbol, relations in declarations(formulas, given.get("var"), translation):
            if symbol not in integers:
                integers.append(symbol)
                assume.extend(relations)
        return {"integers": Expr("list", "", integers), "assume": Expr("list", "", assume)}

    def _run(self, trees: Mapping[str, Expr], reversed_range: bytes) -> Expr:
        context, out = current(), ExprHandle()
        keys, values = (c_char_p * len(trees))(*map(encode, trees)), handles(list(trees.values()))
        context._check(lib.tsum_ctx_set_convention, b"reversed_range", reversed_range)
        context._run(lib.tsum_call, encode(self.__name__), keys, values, len(trees), out)
        return Expr._own(out)


@functools.cache
def _descriptions() -> dict[str, Expr]:
    # A context of its own, so that the caller's limits do not apply.
    with Context() as context:
        table = ExprHandle()
        context._check(lib.tsum_operations, table)
        return {entry.args[0].args[1].name: entry for entry in Expr._own(table).args}


def operations() -> list[str]:
    """The names of the library's operations. Each is also a function of this package."""
    return list(_descriptions())


@functools.cache
def find(name: str) -> Operation:
    if name not in _descriptions():
        raise InvalidArgumentError(f"no operation is called `{name}`; there are {', '.join(operations())}")
    return Operation(read(_descriptions()[name], _plain))


def call(name: str, /, *args: object, **kwargs: object) -> Answer:
    """Runs the operation with this name."""
    return find(name)(*args, **kwargs)

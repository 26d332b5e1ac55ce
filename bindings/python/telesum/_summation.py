"""`summation`, with the arguments of SymPy's."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, overload

from ._answer import Answer
from ._errors import DivergentError, UndefinedError
from ._expr import Expr
from ._operations import call, formula, holds_sympy

if TYPE_CHECKING:
    import sympy


@overload
def summation(
    term: str | Expr,
    *limits: str | tuple[str, str | float, str | float],
    integers: str | Sequence[str] = (),
    assume: str | Sequence[str] = (),
) -> Answer: ...


@overload
def summation(term: object, *limits: object, integers: object = (), assume: object = ()) -> sympy.Expr: ...


def summation(term: object, *limits: Any, integers: object = (), assume: object = ()) -> Any:
    """The sum of the term over each `(k, lo, hi)`, the inner range first.

    With a symbol alone the sum is indefinite, and with no limits the term is itself a sum or a linear combination of
    sums. `integers` names symbols that are integers >= 0, and `assume` gives linear relations between integers.

    With any argument of SymPy's the result is SymPy's: a `Piecewise` if there are cases, a `RecurrentSum` if only a
    recurrence is known, and the `Sum` itself wherever nothing is. With strings it is the `Answer` of the operation
    `sum`. A sum with no value anywhere raises `UndefinedError` or `DivergentError`.
    """
    ranges = [tuple(limit) if _is_sequence(limit) else (limit,) for limit in limits]
    variable = ranges.pop()[0] if ranges and len(ranges[-1]) == 1 else None
    if any(len(limit) != 3 for limit in ranges):
        raise ValueError("a range is (variable, lower bound, upper bound), and only the last may be a variable alone")
    if holds_sympy([term, limits, integers, assume]):
        from ._sympy_sums import evaluate

        return evaluate(term, ranges, variable, integers, assume)
    tree = formula(term)
    for limit in ranges:
        tree = Expr("function", "sum", [tree, *map(formula, limit)])
    return with_value(call("sum", tree, variable, integers=integers, assume=assume))


def _is_sequence(value: object) -> bool:
    return isinstance(value, list | tuple) or type(value).__name__ == "Tuple"


def with_value(answer: Answer) -> Answer:
    if answer.status == "divergent":
        raise DivergentError(answer.reason)
    if answer.status == "undefined":
        raise UndefinedError(answer.reason)
    return answer

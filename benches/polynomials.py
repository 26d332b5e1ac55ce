"""Products, powers, gcds and factors of polynomials beside FLINT.

    cargo build --release && python3 benches/polynomials.py [WORD]

Only the workloads whose name contains WORD are run. Both libraries run on one thread and hold their inputs before the
clock starts, and their results are compared. The inputs are seeded. Those named after Caruso follow section 6.8 of his
thesis (2002), at his largest size and at ten times it. In the sparse products only one factor grows, since the
result would otherwise have up to 10^8 terms.
"""

import ctypes
import math
import random
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import flint
from common import PROGRAM, duration, heading, median_time, row

LIBRARY = ctypes.CDLL(str(PROGRAM.with_name("libtelesum.so")))
LIBRARY.tsum_ctx_new.restype = ctypes.c_void_p
LIBRARY.tsum_ctx_error_message.restype = ctypes.c_char_p
CONTEXT = ctypes.c_void_p(LIBRARY.tsum_ctx_new())
# The seconds for which one measurement is repeated.
BUDGET = 0.3
# The greatest ratio to FLINT's time that is aimed at.
TARGETS = {"mul": 2, "pow": 2, "cancel": 2, "gcd": 3, "factor": 3}
# Results are compared by their values modulo this prime.
PRIME = 2**61 - 1
X = flint.fmpz_poly([0, 1])


def call(name: str, *arguments: object, kind: Any = ctypes.c_void_p) -> Any:
    """The one output of a function of the C interface."""
    out = kind()
    if getattr(LIBRARY, f"tsum_{name}")(CONTEXT, *arguments, ctypes.byref(out)):
        raise RuntimeError(f"{name}: {LIBRARY.tsum_ctx_error_message(CONTEXT).decode()}")
    return out


def text(handle: ctypes.c_void_p) -> str:
    pointer = call("poly_to_string", handle, 0)
    value = ctypes.string_at(pointer).decode()
    LIBRARY.tsum_string_free(pointer)
    return value


def our_value(handle: ctypes.c_void_p, point: dict[str, int]) -> int:
    names = (ctypes.c_char_p * len(point))(*(name.encode() for name in point))
    numbers = [call("expr_from_int64", ctypes.c_int64(value)) for value in point.values()]
    reduced = call("poly_with_modulus", handle, ctypes.c_uint64(PRIME))
    value = call("poly_evaluate", reduced, names, (ctypes.c_void_p * len(point))(*numbers), ctypes.c_size_t(len(point)))
    result = int(text(value))
    LIBRARY.tsum_poly_free(reduced)
    LIBRARY.tsum_poly_free(value)
    for number in numbers:
        LIBRARY.tsum_expr_free(number)
    return result


def their_value(f: Any, point: dict[str, int]) -> int:
    if isinstance(f, flint.fmpz_poly):
        return int(flint.nmod_poly(f, PRIME)(point["x"]))
    residues = flint.nmod_mpoly_ctx.get(f.context().names(), modulus=PRIME)
    return int(residues.from_dict({monomial: int(c % PRIME) for monomial, c in f.terms()})(*point.values()))


def ours_cancel(p: ctypes.c_void_p, complement: ctypes.c_void_p, q: ctypes.c_void_p) -> Any:
    products = [call("poly_mul", f, q, None) for f in (p, complement)]
    total = call("poly_add", *products)
    for product in products:
        LIBRARY.tsum_poly_free(product)
    return total


@dataclass
class Workload:
    name: str
    operation: str
    make: Callable[[], list[Any]]
    exponent: int = 0

    def sides(self, inputs: list[Any], handles: list[Any]) -> tuple[Callable[[], Any], Callable[[], Any]]:
        """The operation in telesum and in FLINT."""
        sides: dict[str, tuple[Callable[[], Any], Callable[[], Any]]] = {
            "mul": (lambda: call("poly_mul", *handles, None), lambda: inputs[0] * inputs[1]),
            "pow": (
                lambda: call("poly_pow", *handles, ctypes.c_uint64(self.exponent), None),
                lambda: inputs[0] ** self.exponent,
            ),
            "cancel": (lambda: ours_cancel(*handles), lambda: inputs[0] * inputs[2] + inputs[1] * inputs[2]),
            "gcd": (lambda: call("poly_gcd", *handles), lambda: inputs[0].gcd(inputs[1])),
            "factor": (lambda: call("poly_factor", *handles), lambda: inputs[0].factor()),
        }
        return sides[self.operation]


def timed(run: Callable[[], Any], free: Callable[[Any], object]) -> tuple[float, Any]:
    """The median time, without freeing the result, and the last result."""
    results: list[Any] = []

    def once() -> float:
        while results:
            free(results.pop())
        start = time.perf_counter()
        results.append(run())
        return time.perf_counter() - start

    return median_time(once, BUDGET), results[0]


def agree(operation: str, ours: Any, theirs: Any, point: dict[str, int]) -> bool:
    if operation == "factor":
        found = []
        for index in range(call("factors_factor_count", ours, kind=ctypes.c_size_t).value):
            factor = ctypes.c_void_p()
            power = call("factors_factor", ours, ctypes.c_size_t(index), ctypes.byref(factor), kind=ctypes.c_uint32)
            found.append((our_value(factor, point), power.value))
            LIBRARY.tsum_poly_free(factor)
        return sorted(found) == sorted((their_value(f, point), power) for f, power in theirs[1])
    # Python is too slow to read millions of terms, so these are only counted.
    if not isinstance(theirs, flint.fmpz_poly) and len(theirs) > 200_000:
        return bool(call("poly_term_count", ours, kind=ctypes.c_size_t).value == len(theirs))
    return our_value(ours, point) == their_value(theirs, point)


def measure(workload: Workload) -> None:
    inputs = workload.make()
    handles = [call("poly_parse", str(f).encode(), ctypes.c_uint64(0)) for f in inputs]
    free = LIBRARY.tsum_factors_free if workload.operation == "factor" else LIBRARY.tsum_poly_free
    run_ours, run_theirs = workload.sides(inputs, handles)
    (our_time, ours), (their_time, theirs) = timed(run_ours, free), timed(run_theirs, lambda _: None)
    names = ["x"] if isinstance(inputs[0], flint.fmpz_poly) else inputs[0].context().names()
    if not agree(workload.operation, ours, theirs, {name: random.randrange(PRIME) for name in names}):
        raise RuntimeError(f"{workload.name}: the results differ")
    free(ours)
    for handle in handles:
        LIBRARY.tsum_poly_free(handle)
    ratio = f"{our_time / their_time:.2f}"
    row(workload.name, duration(our_time), duration(their_time), ratio, TARGETS[workload.operation])


def ring(width: int) -> Any:
    return flint.fmpz_mpoly_ctx.get(tuple("abcdefgh"[:width]), "lex")


def dense(degree: int, most: int = 99, least: int = 0) -> Any:
    return flint.fmpz_poly([random.randint(least, most) for _ in range(degree)] + [random.randint(1, most)])


def sparse(width: int, count: int, exponent: Callable[[], int], coefficient: Callable[[], int]) -> Any:
    terms: dict[tuple[int, ...], int] = {}
    while len(terms) < count:
        terms[tuple(exponent() for _ in range(width))] = coefficient()
    return ring(width).from_dict(terms)


def digit() -> int:
    return random.randint(1, 9)


def dense_inputs(count: int, degree: int) -> list[Any]:
    return [dense(degree) for _ in range(count)]


def sparse_univariate(terms: int) -> list[Any]:
    return [sparse(1, count, lambda: random.randint(1, terms * 10**5), digit) for count in (terms, 1000)]


def cancelling(width: int, terms: int) -> list[Any]:
    """p, 1 - p and q, for p*q + (1-p)*q."""
    p, q = (sparse(width, n, lambda: random.randint(1, 99) * (random.random() < 0.1), digit) for n in (terms, 1000))
    return [p, 1 - p, q]


def fateman(n: int) -> list[Any]:
    f = (1 + sum(ring(4).gens())) ** n
    return [f, f + 1]


def pearce(n: int) -> list[Any]:
    x, y, z, t, u = ring(5).gens()
    return [(1 + x + y + 2 * z**2 + 3 * t**3 + 5 * u**5) ** n, (1 + u + t + 2 * z**2 + 3 * y**3 + 5 * x**5) ** n]


def four_variables(terms: int, degree: int) -> Any:
    return sparse(4, terms, lambda: random.randint(0, degree), lambda: random.choice([-1, 1]) * random.randint(1, 99))


def with_common_factor(make: Callable[[], Any]) -> list[Any]:
    common = make()
    return [common * make(), common * make()]


def product_of(count: int, make: Callable[[], Any]) -> list[Any]:
    return [math.prod(make() for _ in range(count))]


def workloads() -> Iterator[Workload]:
    for degree in (4000, 40_000):
        yield Workload(f"Caruso: dense product, degree {degree}", "mul", partial(dense_inputs, 2, degree))
    for terms in (1000, 10_000):
        yield Workload(f"Caruso: sparse product, {terms} by 1000 terms", "mul", partial(sparse_univariate, terms))
    for width in (4, 8):
        for terms in (1000, 10_000):
            name = f"Caruso: p*q+(1-p)*q, {width} variables, {terms} by 1000 terms"
            yield Workload(name, "cancel", partial(cancelling, width, terms))
    for degree, n in ((10, 250), (20, 250), (40, 250), (400, 250), (10, 2500), (40, 2500)):
        yield Workload(f"Caruso: degree {degree} to the power {n}", "pow", partial(dense_inputs, 1, degree), n)
    yield Workload("Fateman's product, n = 20", "mul", partial(fateman, 20))
    yield Workload("Pearce's product, n = 12", "mul", partial(pearce, 12))
    yield Workload("(1+a+b+c+d)^40", "pow", lambda: fateman(1)[:1], 40)
    yield Workload("gcd, degree 2000", "gcd", partial(with_common_factor, partial(dense, 1000, 99, -99)))
    for terms, degree in ((10, 5), (50, 10), (200, 15)):
        make, size = partial(four_variables, terms, degree), f"4 variables, factors of {terms} terms"
        yield Workload(f"gcd, {size}", "gcd", partial(with_common_factor, make))
        yield Workload(f"factor, {size}", "factor", partial(product_of, 3 if terms < 100 else 2, make))
    yield Workload("factor, degree 400", "factor", partial(product_of, 4, partial(dense, 100, 99, -99)))
    yield Workload("factor x^720-1", "factor", lambda: [X**720 - 1])
    yield Workload("factor Swinnerton-Dyer, degree 64", "factor", lambda: [flint.fmpz_poly.swinnerton_dyer(6)])
    yield Workload("factor Swinnerton-Dyer, degree 128", "factor", lambda: [flint.fmpz_poly.swinnerton_dyer(7)])


def main() -> None:
    LIBRARY.tsum_ctx_set_threads(CONTEXT, ctypes.c_size_t(1))
    flint.ctx.threads = 1
    heading(["Workload", "telesum", "FLINT", "Ratio", "Target"])
    for workload in workloads():
        if all(word in workload.name for word in sys.argv[1:]):
            random.seed(workload.name)
            measure(workload)


if __name__ == "__main__":
    main()

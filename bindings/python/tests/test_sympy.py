"""SymPy's expressions in and out, checked by SymPy's own arithmetic."""

import doctest
import pickle
import re
from pathlib import Path
from typing import Any

import pytest
import sympy
import telesum
from sympy import Eq, I, Rational, Sum, Symbol, binomial, factorial, oo
from telesum import summation
from telesum.functions import stirling1, stirling2

a, b, k, m, n, x = sympy.symbols("a b k m n x")


def echo(expr: Any) -> Any:
    """The expression after a trip through the library, which takes what is no polynomial for a variable."""
    return telesum.expand(expr).value


def test_manual() -> None:
    page = Path(__file__).parents[3] / "docs/python.md"
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(examples, {}, page.name, None, 0))
    assert result.failed == 0 and result.attempted > 0


@pytest.mark.parametrize(
    "expr",
    [
        *(f(x) for f in (factorial, sympy.gamma, sympy.catalan, sympy.fibonacci, sympy.harmonic, sympy.bernoulli)),
        *(f(x) for f in (sympy.floor, sympy.ceiling, sympy.Abs, sympy.re, sympy.im, sympy.sqrt, sympy.exp, sympy.log)),
        *(f(x) for f in (sympy.sin, sympy.csch, sympy.acot, sympy.atanh, sympy.zeta, sympy.digamma)),
        *(f(n, x) for f in (binomial, sympy.rf, sympy.harmonic, sympy.bernoulli, stirling1, stirling2, sympy.Mod)),
        *(f(n, x) for f in (sympy.Min, sympy.Max, sympy.polygamma, sympy.polylog, sympy.Function("f"))),
        sympy.pi * sympy.EulerGamma + sympy.E + I,
        sympy.IndexedBase("A")[n, k],
        Sum(sympy.Product(x + m, (m, 1, k)), (k, 0, n)),
        Sum(x**k, (k, -sympy.oo, sympy.oo)),
        sympy.RootSum(x**3 + x + 1, sympy.Lambda(x, x**n)),
        sympy.Integer(-(7**6000)) / 10**5000,
    ],
    ids=lambda expr: type(expr).__name__,
)
def test_an_expression_comes_back(expr: Any) -> None:
    assert echo(expr) == expr


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("bernoulli(1) + 10*bernoulli(2, 3)", Rational(-1, 2) + Rational(370, 6)),
        ("stirling1(5, 2) + 100*stirling2(5, 2)", 1450),
        ("harmonic(3, 2, -1)", Rational(-31, 36)),
        ("sum(k, k, 5, 1) + product(k, k, 5, 1)", 1),
        ("root(z^3 + z - 10, z, 1)", -1 - 2 * I),
        ("root(z^3 + z - 10, z, 3)", 2),
        ("root(z^4 + 5*z^2 + 4, z, 2)", -I),
    ],
)
def test_values_survive_differing_conventions(text: str, value: Any) -> None:
    assert abs((sympy.sympify(telesum.parse(text)).doit() - value).n(30, chop=True)) < 1e-25


@pytest.mark.parametrize("expr", [sympy.bernoulli(n), sympy.ff(x, n), sympy.lucas(n), sympy.GoldenRatio])
def test_what_the_library_lacks_is_defined(expr: Any) -> None:
    for point in ({n: 1, x: 5}, {n: 4, x: 2}):
        assert abs((echo(expr) - expr).subs(point).n(30, chop=True)) < 1e-25


def test_beta_is_a_quotient_of_gamma_functions() -> None:
    assert summation(sympy.beta(k, 3), (k, 1, n)).subs(n, 4) == sum(
        sympy.expand_func(sympy.beta(i, 3)) for i in range(1, 5)
    )


def test_any_name_is_a_symbol() -> None:
    names = ["α", "x'", "pi", "I", "inf", "_", "_1", "sum", "__import__('os')", "a\0b"]
    symbols = [*map(Symbol, names), sympy.Dummy("x"), x, Symbol("x", positive=True)]
    term = sympy.Add(*(i * symbol for i, symbol in enumerate(symbols, 1)))
    assert summation(term * k, (k, 0, 3)).expand() == (6 * term).expand()


def test_declarations_are_used() -> None:
    positive, signed = Symbol("n", integer=True, positive=True), Symbol("n", integer=True)
    assert summation((-1) ** k * binomial(n, k), (k, 0, n)) == sympy.Piecewise((1, Eq(n, 0)), (0, True))
    assert summation((-1) ** k * binomial(positive, k), (k, 0, positive)) == 0
    for symbol, values in (signed, range(-4, 4)), (Symbol("n", negative=True), range(-4, 0)):
        found = summation(abs(k), (k, 0, symbol))
        assert [found.subs(symbol, i) for i in values] == [Sum(abs(k), (k, 0, i)).doit() for i in values]


def test_a_bound_variable_does_not_inherit_declarations() -> None:
    positive = Symbol("k", positive=True)
    product = telesum.expand(positive * Sum(abs(k), (k, -2, n))).value
    assert product.subs(n, 2).doit() == 6 * positive
    inner = telesum.expand(Sum(positive, (positive, 1, n))).value
    assert not inner.variables[0].is_positive and inner.subs(n, 3).doit() == 6


def test_reversed_ranges_follow_the_kind_of_input() -> None:
    assert summation(k, (k, 5, 1)) == sympy.summation(k, (k, 5, 1)) == -9
    assert str(summation("k", ("k", 5, 1))) == "0"


def test_nothing_is_claimed_where_nothing_is_known() -> None:
    A = sympy.IndexedBase("A")
    for term in (sympy.sin(k) ** k, A[k], sympy.Function("f")(k)):
        assert summation(term, (k, 0, n)) == Sum(term, (k, 0, n))
    assert summation(1 / (k - 2), (k, 0, n)).subs(n, 5) == Sum(1 / (k - 2), (k, 0, 5))


def test_recurrent_sum() -> None:
    term = binomial(n, k) ** 2 * x**k
    found = summation(term, (k, 0, n))
    assert type(found).__name__ == "RecurrentSum" and found.free_symbols == {n, x}
    assert found == pickle.loads(pickle.dumps(found)) == found.doit() == summation(found)
    assert found.subs(n, 5).expand() == Sum(term.subs(n, 5), (k, 0, 5)).doit()
    assert (found + 1).subs({x: 1, n: 4}) == 71
    assert found.subs(n, m) == Sum(term.subs(n, m), (k, 0, m))
    assert sympy.latex(found.equation) in found._repr_latex_()


def test_convergent_sums() -> None:
    assert summation(1 / k**2, (k, 1, oo)) == summation(1 / k**2, (k, 1, float("inf"))) == sympy.pi**2 / 6
    assert summation(1 / (k**2 + 1), (k, -oo, oo)) == sympy.pi * sympy.coth(sympy.pi)
    assert summation(2**-k * 3**-m, (m, 0, k), (k, 0, oo)) == Rational(12, 5)
    natural = Symbol("n", integer=True, nonnegative=True)
    assert summation(1 / factorial(k + natural), (k, 0, oo)).subs(natural, 3) == sympy.E - Rational(5, 2)


def test_a_series_has_its_value_only_where_it_converges() -> None:
    whole = Sum(x**k / (k * (k + 1)), (k, 1, oo))
    found = summation(whole)
    assert [found.subs(x, value) for value in (0, 1, -1)] == [0, 1, 1 - 2 * sympy.log(2)]
    assert all(found.subs(x, value) == whole.subs(x, value) for value in (2, 1 + I))


def test_divergent_sums() -> None:
    with pytest.raises(telesum.DivergentError, match="1/k"):
        summation(1 / k, (k, 1, oo))
    assert telesum.sum((-1) ** k, k, 0, oo).status == "divergent"


def test_digits() -> None:
    for term, value in (1 / k**3, sympy.zeta(3)), (1 / factorial(k) ** 2, sympy.besseli(0, 2) - 1):
        assert abs(Rational(telesum.sum(term, k, 1, oo, digits=30).decimal) - value.n(40)) < 1e-29


def test_indefinite_sums() -> None:
    assert sympy.expand(summation(k**2, k).subs(k, k + 1) - summation(k**2, k)) == k**2
    assert [summation(1 / (k * (k - 1)), k).subs(k, i) for i in (0, 4)] == [sympy.nan, Rational(2, 3)]


def test_telescoper() -> None:
    term = binomial(n, k) ** 2 * binomial(n + k, k)
    found = telesum.zeilberger(term, k, n)
    left = sum(c * term.subs(n, n + i) for i, c in enumerate(found.coefficients))
    g = found.certificate * term
    assert found.order == 2 and (left - g.subs(k, k + 1) + g).subs({n: 9, k: 4}) == 0


def test_recurrences() -> None:
    for y in sympy.Function("y"), sympy.IndexedBase("y").__getitem__:
        (formula,) = telesum.solve_recurrence([Eq(y(n + 1), (n + 1) * y(n) + a), Eq(y(0), 1)]).formulas
        assert formula.subs(n, 3).doit().expand() == 10 * a + 6
    ratios = telesum.recurrence([-1, -1, 0, 1], n).hypergeometric
    assert {ratio.doit() for ratio in ratios} == set(sympy.Poly(x**3 - x - 1).all_roots())


def test_polynomials_and_rational_sums() -> None:
    assert telesum.factor(sympy.Poly(a**4 - x**4, x)).value == (a - x) * (a + x) * (a**2 + x**2)
    assert telesum.poly_evaluate(x**2 + a, {x: Rational(1, 2)}).value == a + Rational(1, 4)
    f = 1 / (x**2 * (x + 2))
    found = telesum.ratsum(f, x)
    assert sympy.cancel(found.summable.subs(x, x + 1) - found.summable + found.remainder - f) == 0


def test_linear_systems() -> None:
    matrix = sympy.Matrix([[n, 1, a], [1, n, Rational(1, 2)]])
    (vector,) = telesum.nullspace(matrix).basis
    assert any(vector) and (matrix * sympy.Matrix(vector)).expand().is_zero_matrix
    assert telesum.solve([Eq(a + b, n), Eq(a - b, 1)], unknowns=[a, b]).solution == [(n + 1) / 2, (n - 1) / 2]
    assert telesum.complete([[n, 1]], [None, 1]).solution == [-1 / n, 1]


@pytest.mark.parametrize(
    ("term", "error"),
    [
        (0.5 * k, TypeError),
        (sympy.besselj(0, k), TypeError),
        (sympy.zeta(2, k), TypeError),
        (Symbol("A", commutative=False) * k, TypeError),
        (sympy.zoo * k, telesum.UndefinedError),
        (1 / k, telesum.UndefinedError),
    ],
)
def test_bad_terms(term: Any, error: type[Exception]) -> None:
    with pytest.raises(error):
        summation(term, (k, 0, n))

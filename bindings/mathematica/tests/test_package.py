"""Runs the paclet that TELESUM_PACLET names. Results are checked by the host's own arithmetic."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

import pytest
from kernel import LINK, Kernel

PACLET = Path(os.environ.get("TELESUM_PACLET", "target/release/package/Telesum")).absolute()


@pytest.fixture(scope="module")
def kernel() -> Iterator[Kernel]:
    kernel = Kernel(PACLET)
    kernel.evaluate("""agrees[r_, f_, lo_, hi_, ns_] := And @@ (
        Expand[(r /. n -> #) - Plus @@ Table[f /. {n -> #, k -> i}, {i, lo /. n -> #, hi /. n -> #}]] === 0 & /@ ns)""")
    kernel.evaluate("same[a_, b_] := Union[Together /@ Flatten[{a - b}]] === {0}")
    kernel.evaluate('echo[x_] := TelesumExpand[x]["value"]')
    yield kernel
    LINK.unload()
    assert not LINK.lent and LINK.wrong_disowns == 0 and not LINK.managers


def call(function: str, *arguments: int | str) -> str | int:
    """Calls the shim as the package would."""
    return LINK.call(next(iter(LINK.libraries)), f"telesum_link_{function}", list(arguments))


def message_names(lines: list[str]) -> list[str]:
    return [line.split(": ")[0] for line in lines]


def test_manual(kernel: Kernel) -> None:
    page = (Path(__file__).parents[3] / "docs/mathematica.md").read_text("utf-8")
    blocks = "".join(re.findall(r"```mathematica\n(.*?)```", page, re.DOTALL))
    examples = re.findall(
        r"^In\[\d+\]:= (.*?)\n((?:\w+::[^\n]*\n)*)Out\[\d+\]= (.*?)\n(?! )", blocks, re.DOTALL | re.MULTILINE
    )
    assert len(examples) == blocks.count("In[") > 0
    for code, messages, result in examples:
        found = kernel.show(f"({code})")
        assert message_names(kernel.messages) == message_names(messages.splitlines()), code
        assert found == kernel.show(result), code


@pytest.mark.parametrize(
    "claim",
    [
        "agrees[TelesumSum[(-1)^k Binomial[n, k], {k, 0, n}], (-1)^k Binomial[n, k], 0, n, {0, 1, 2}]",
        "agrees[TelesumSum[k 2^k, {k, 3, n}, Assumptions -> Element[n, Integers]], k 2^k, 3, n, Range[-2, 5]]",
        "{TelesumSum[1/k^2, {k, 1, Infinity, 2}], TelesumSum[2^k, {k, 0, -Infinity, -1}]} === {Pi^2/8, 2}",
        "(TelesumSum[2^-k, {k, n, Infinity, 2}] /. n -> 3) === 1/6",
        """With[{s = TelesumSum[x^k/(k (k + 1)), {k, 1, Infinity}]},
            {s /. x -> 0, s /. x -> 1, s /. x -> -1, Head[s /. x -> 2]} === {0, 1, 1 - 2 Log[2], Inactive[Sum]}]""",
        """!FreeQ[TelesumSum[1/(k + n)!, {k, 0, Infinity}, Assumptions -> Element[n, NonNegativeIntegers]],
            DifferenceRoot]""",
    ],
)
def test_sum(kernel: Kernel, claim: str) -> None:
    assert (kernel.show(claim), kernel.messages) == ("True", [])


@pytest.mark.parametrize(
    "claim",
    [
        # Sums, against term-by-term addition.
        "agrees[TelesumSum[Abs[k], {k, n, 2}, Assumptions -> n <= 0], Abs[k], n, 2, {-3, -1, 0}]",
        "agrees[Assuming[n > 0, TelesumSum[1/k^2, {k, n}]], 1/k^2, 1, n, {1, 4}]",
        "agrees[TelesumSum[I^k, {k, 0, n/2}], I^k, 0, n/2, {0, 1, 2, 5}]",
        "(TelesumSum[k, {k, n, 1, -2}] /. n -> #) & /@ {0, 5, 6} === {0, 9, 12}",
        "{TelesumSum[k, {k, 1/2, 3}], TelesumSum[k^2, {k, {a, b}}], TelesumSum[x, {3}]} === {9/2, a^2 + b^2, 3 x}",
        "With[{s = TelesumSum[k^2, k]}, same[(s /. k -> k + 1) - s, k^2]]",
        "TelesumSum[(-1)^k Binomial[n, k], {k, 0, n}, Assumptions -> Element[n, PositiveIntegers]] === 0",
        # Binomial[m, m] is 1 for negative m too.
        '{#["status"], #["cases"][[1]]["value"]} &[TelesumCall["sum", "binomial(k, k)", k, -3, -1]] === {"closed", 3}',
        # The equations of a DifferenceRoot hold for the sums.
        """With[{f = Head[TelesumSum[Binomial[n, k]^3, {k, 0, n}]][[1]]},
           f[Function[m, Plus @@ Table[Binomial[m, i]^3, {i, 0, m}]], 3] === {True, True, True}]""",
        # Variables are local, and no value of theirs leaks into an answer.
        """Block[{k = 5, j = 7}, Quiet[TelesumSum[{k, Sin[k]^k}, {k, 0, n}]]] ===
           {n (n + 1)/2, Inactive[Sum][Sin[K[1]]^K[1], {K[1], 0, n}]}""",
        'Block[{t = 1}, Variables[TelesumExpand["t + 1"]["value"]] === {Telesum`Symbols`t}]',
        # Expressions come back as they were.
        """With[{e = {Gamma[x], x!, Binomial[n, x], CatalanNumber[n], Fibonacci[n], HarmonicNumber[n, 2], Zeta[x],
           BernoulliB[n], BernoulliB[n, x], StirlingS1[n, k], StirlingS2[n, k], PolyGamma[1, x], PolyLog[3, x], f[x, y],
           Mod[n, 2], Max[n, k], Floor[x], ArcCoth[x], Sqrt[x], E^x, Log[x], Pi, EulerGamma, E, 2/3 + I, -7^100}},
           echo /@ e === e]""",
        r"With[{e = \[Alpha] + 2 pi + 3 inf + 4 a`x + 5 x + 6 x$1 + 7 Subscript[x, 1] + 8 D}, echo[e] === e]",
        """echo[Inactive[Sum][K[1] Inactive[Product][j + k, {j, 1, k}], {k, 0, Infinity}]] ===
           Inactive[Sum][K[1] Inactive[Product][K[2] + K[3], {K[3], 1, K[2]}], {K[2], 0, Infinity}]""",
        'echo["harmonic(n, 2, x)"] === Inactive[Sum][x^K[1]/K[1]^2, {K[1], 1, n}]',
        '(echo["0^n"] /. n -> #) & /@ {0, 1} === {1, 0}',
        'Sign[Im[N[#]]] & /@ TelesumRecurrence[{-1, -1, 0, 1}, n]["hypergeometric"] === {-1, 1, 0}',
        "With[{r = Root[#^3 - # - 1 &, 1]}, echo[r] === r]",
        # Telescoping.
        """With[{e = First[Zb[Binomial[n, k]^2, k, n]]},
           (First[e] /. {n -> 7, k -> 3}) == (e[[2, 2]] /. {n -> 7, k -> 4}) - (e[[2, 2]] /. {n -> 7, k -> 3})]""",
        """With[{e = First[Zb[Binomial[n, k] 2^k, {k, 2, n}, n]]}, And @@ Table[
           (e /. n -> m) /. SUM[s_] :> Plus @@ Table[Binomial[s, i] 2^i, {i, 2, s}], {m, 0, 4}]]""",
        "{Gosper[k!, k], Gosper[k!, {k, 0, n}], Zb[1/(n^2 + k^2), k, n], Zb[Binomial[n, k]^3, k, n, 1]} === {{}, {}, {}, {}}",
        # The examples of Caruso's thesis: 2.7.1, 2.7.2, 3.6.2, 3.6.6 and 6.5.8.
        """ChNullSpaceAt[{{n + 1, 3, 0, 2 n}, {2 n, 0, 5 n, 1 - n^2}, {n^2 + n + 1, n^2, 3 - 2 n - n^2, n^2 + 2 n}}, 2, 100]
           === {{-35, -165, 59, 150}, {1, 2, 3}}""",
        """same[DistChNullSpaceUntil[{{1, 0, 0, 2 n + 1}, {-2 n - 2, 0, 2 n + 2, 1 - n^2}, {1, 1, -1, -1} (n + 1)^2}, 10],
           (n + 1)^3 {{2 (2 n + 1), -n - 1, 3 (n + 1), -2}}]""",
        """And @@ (same[#[{{1, m + n, 0, m + 1}, {-2, 0, 2 n + 2, 0}, {m, 0, 0, n}}, DegreeBound -> 6, Var -> m],
           {{-n/m, (n - m - m^2)/(m^2 + m n), -n/(m (1 + n)), 1}}] & /@
           {ModularNullSpace, MultiModularNullSpace, HybridNullSpace, MultiHybridNullSpace, RatNullSpace})""",
        """same[InterpolatingRatFunction[{{1, 0}, {2, 1/7}, {3, 1/6}, {4, 3/19}}, 3, x],
           {(23 x^3 - 233 x^2 + 766 x - 556)/1596, (10 x - x^2 - 9)/(3 + 23 x), (x - 1)/(x^2 + 3)}]""",
        "ModPower[2 x^3 - 3 x + 1, 12, 4] === 1 - 36 x + 594 x^2 - 5916 x^3",
        "RatNullSpace[{{1, 2, 3}}] === {{-3, 0, 1}, {-2, 1, 0}} && RatNullSpace[{{1}}] === {}",
        "PolynomialExpand[(x - 2 y)^3 (x + 1/2), Verbose -> Off] === Expand[(x - 2 y)^3 (x + 1/2)]",
        'And @@ (StringQ[ToExpression[# <> "::usage"]] & /@ Names["Telesum`*"])',
    ],
)
def test_claim(kernel: Kernel, claim: str) -> None:
    assert (kernel.show(f"({claim})"), kernel.messages) == ("True", [])


@pytest.mark.parametrize(
    ("code", "result", "message"),
    [
        ('TelesumGosper["k,,", k]', "$Failed", "Telesum::parse"),
        ("TelesumGosper[k, 3]", "$Failed", "Telesum::arg"),
        ("TelesumGosper[k, k, k]", "$Failed", "Telesum::args"),
        ("TelesumGosper[k, k, Speed -> 1]", "$Failed", "Telesum::opt"),
        ('TelesumCall["nonsense"]', "$Failed", "Telesum::arg"),
        ("Gosper[Sin[k]^k, k]", "$Failed", "Telesum::unsup"),
        ("TelesumSum[0.5 k, {k, 0, n}]", "$Failed", "Telesum::expr"),
        ("TelesumSum[BesselJ[0, k], {k, 0, n}]", "$Failed", "Telesum::expr"),
        ("TelesumSum[k, {k, 0, n, 0}]", "$Failed", "Telesum::expr"),
        ("TelesumSum[2^k, {k, -Infinity, 0, 2}]", "$Failed", "Telesum::expr"),
        ("Head[TelesumSum[1/k, {k, 1, Infinity}]]", "Inactive[Sum]", "TelesumSum::div"),
        ("TelesumSum[1/k, {k, 0, n}]", "Indeterminate", "Telesum::undef"),
        ("TelesumExpand[FromCharacterCode[{120, 31, 120}]]", "$Failed", "Telesum::expr"),
        ("CompleteNullSpace[{{1, 1}}, {{1, 1}}]", "$Failed", "Telesum::arg"),
        ("ModPower[x + y, 2, 2]", "$Failed", "Telesum::arg"),
        ("RatNullSpace[]", "$Failed", "Telesum::args"),
        ('CreateTelesumContext["Speed" -> 1]', "$Failed", "Telesum::arg"),
        ('CreateTelesumContext["Threads" -> -1]', "$Failed", "Telesum::arg"),
    ],
)
def test_failure(kernel: Kernel, code: str, result: str, message: str) -> None:
    assert (kernel.show(code), message_names(kernel.messages)) == (result, [message])


def test_abort(kernel: Kernel) -> None:
    polls: list[str | int] = []
    kernel.evaluate('patient = CreateTelesumContext["Threads" -> 2, "TimeMs" -> 20000]')

    def abort_q() -> bool:
        # The kernel may run other evaluations here, which may call the shim with the same context or with another.
        polls.extend(call("call", context, "nonsense", "") for context in (1, LINK.last_id))
        return len(polls) >= 10

    LINK.abort_q = abort_q
    result = kernel.show("CheckAbort[Block[{$TelesumContext = patient}, Zb[Binomial[n, k]^120, k, n]], aborted]")
    LINK.abort_q = lambda: False
    assert result == "aborted" and [str(reply).split("\x1f")[0] for reply in polls] == ["invalid_argument", "busy"] * 5
    assert kernel.show("Block[{$TelesumContext = patient}, PolynomialExpand[2 (x + 1)]]") == kernel.show("2 x + 2")


def test_released_context(kernel: Kernel) -> None:
    kernel.evaluate("brief = CreateTelesumContext[]")
    LINK.release(LINK.last_id)
    assert kernel.show("Block[{$TelesumContext = brief}, PolynomialExpand[x]]") == "$Failed"
    reply = call("operations", LINK.last_id)
    assert reply == "invalid_argument\x1fthe context has been released"


@pytest.mark.parametrize("request_", ["jexpr", "jexpr\x1f0", "c\x1f3", "jexpr\x1fx", "\x1f0"])
def test_malformed_request(kernel: Kernel, request_: str) -> None:
    assert call("call", 1, "expand", request_) == 1

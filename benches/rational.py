"""The methods of rational summation side by side, and beside SymPy and Maxima.

    cargo build --release && python3 benches/rational.py

The inputs are seeded, with the dispersions and sizes of figure 2.4 in Pirastu's thesis (1996), which prints no input.
SymPy's `summation` gets each term as it is. Maxima has no decomposition with a remainder, so its `nusum` gets the
difference of the term.
"""

import random
import subprocess
import sys

from common import Telesum, duration, heading, maxima, row

METHODS = ["direct", "modified_abramov", "abramov", "moenck", "pirastu_strehl", "malm_subramaniam", "paule"]
# The dispersion of each class, and the number of unknowns in Paule's system.
SIZES = [
    ((2, 5, 9), 78),
    ((2, 5, 9), 92),
    ((4, 10, 13), 111),
    ((4, 10, 13), 110),
    ((2, 2, 7, 12), 123),
    ((2, 2, 7, 12), 65),
    ((1, 5, 10, 11), 69),
    ((1, 5, 10, 11), 89),
    ((3, 3, 7, 12), 66),
    ((3, 3, 7, 12), 99),
    ((2, 2, 2, 3, 3, 3), 66),
    ((2, 2, 2, 3, 3, 3), 84),
]
# Polynomials of degree 1 and 2, no two of which are shifts of each other.
CLASSES = {
    1: ["x", "2*x+1", "3*x+1", "3*x+2", "4*x+1", "5*x+2"],
    2: ["x^2+1", "x^2+2", "x^2+x+1", "x^2-2", "x^2+3", "2*x^2+1"],
}
LONG = ["1/x-1/(x+1000)", "1/(x*(x+100000))", "1/x-1/(x+1)+1/(x+10^18)"]
PEER_SECONDS = 3
SYMPY = """
import sys, time, sympy
x, n = sympy.symbols("x n")
term = sympy.sympify(sys.argv[1])
start = time.perf_counter()
if not sympy.summation(term, (x, 1, n)).has(sympy.Sum):
    print(time.perf_counter() - start)
"""


def term(rng: random.Random, dispersions: tuple[int, ...], unknowns: int) -> str:
    """A term whose saturated denominator has the degree `unknowns`, or the nearest degree that is found."""
    shapes = [[(rng.randint(1, 2), rng.randint(1, 4)) for _ in dispersions] for _ in range(2000)]
    shape = min(shapes, key=lambda s: abs(sum((d + 1) * n * e for d, (n, e) in zip(dispersions, s)) - unknowns))
    factors = []
    for i, (dispersion, (degree, height)) in enumerate(zip(dispersions, shape)):
        positions = sorted({0, dispersion, rng.randint(0, dispersion), rng.randint(0, dispersion)})
        peak = rng.choice(positions)
        for position in positions:
            factor = CLASSES[degree][i].replace("x", f"(x+{position})")
            factors.append(f"({factor})^{height if position == peak else rng.randint(1, height)}")
    numerator = "+".join(f"{rng.randint(1, 99)}*x^{power}" for power in range(6))
    return f"({numerator})/({'*'.join(factors)})"


def sympy(text: str) -> float | None:
    """SymPy's time without start-up; None if it leaves a sum or passes the timeout."""
    command = ["timeout", str(PEER_SECONDS), sys.executable, "-c", SYMPY, text]
    output = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    return float(output) if output else None


def main() -> None:
    telesum, rng = Telesum(), random.Random(24)
    print(f"Each method has its time and the degree of the denominator of S. A peer has {PEER_SECONDS} s.\n")
    heading(["Dispersions", "Unknowns", *METHODS, "SymPy", "Maxima"])
    for dispersions, unknowns in SIZES:
        text = term(rng, dispersions, unknowns)
        requests = [{"kind": "ratsum", "term": text, "var": "x", "method": method} for method in METHODS]
        cells = [f"{duration(telesum.seconds(r))} ({telesum.ask(r)['summable_degree']})" for r in requests]
        peer = maxima(f"f: {text}", "freeof(sum, nusum(subst(x+1, x, f) - f, x, 1, n))", PEER_SECONDS)
        theirs = [sympy(text), peer[0] if peer and peer[1] == "true" else None]
        row(",".join(map(str, dispersions)), unknowns, *cells, *map(duration, theirs))
    print()
    heading(["Term", "direct"])
    for text in LONG:
        row(text, duration(telesum.seconds({"kind": "ratsum", "term": text, "var": "x"})))


if __name__ == "__main__":
    main()

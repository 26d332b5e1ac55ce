"""Times linear systems beside FLINT. Needs a release build, python-flint, libflint-dev and a C compiler.

Both sides are timed from a matrix in memory to the result, in turns. FLINT runs on one thread and does not check its
answers; telesum's times include the check.
"""

import ctypes
import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import flint
from common import PROGRAM, ROOT, Telesum, duration, heading, row

# Dimension and bits, from tables 2.1 to 2.3 of Pirastu's thesis.
PIRASTU = [(5, 10), (10, 10), (15, 10), (20, 10), (25, 10), (30, 10), (25, 20)]
PIRASTU += [(20, bits) for bits in (5, 15, 20, 25, 30, 35, 40)]
# FLINT takes ten seconds at this power.
FLINT_POWER = 12
COLUMNS = ["FLINT", "1 thread", "FLINT / 1 thread", "2 threads", "1 thread / 2", "1 thread, from expressions"]
# Two sides have at least this many turns, and go on for these seconds.
PEER_TURNS, THREAD_TURNS, SECONDS = 3, 21, 1.5
PEAK = "import os, sys; os.write(2, b'%d' % os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], {}), 0)[2].ru_maxrss)"

LIBRARY = ctypes.CDLL(str(PROGRAM.with_name("libtelesum.so")))
LIBRARY.tsum_ctx_new.restype = ctypes.c_void_p


class Solver:
    """A context of the C library."""

    def __init__(self, threads: int) -> None:
        self.context = ctypes.c_void_p(LIBRARY.tsum_ctx_new())
        LIBRARY.tsum_ctx_set_threads(self.context, ctypes.c_size_t(threads))

    def call(self, function: Any, *arguments: object) -> ctypes.c_void_p:
        result = ctypes.c_void_p()
        if function(self.context, *arguments, ctypes.byref(result)) != 0:
            raise RuntimeError(f"{function.__name__} failed")
        return result

    def seconds(self, matrices: list[ctypes.c_void_p]) -> float:
        """The time of a solution for a matrix and a side, or of the null space for a matrix alone."""
        if len(matrices) == 2:
            function, free = LIBRARY.tsum_matrix_solve, LIBRARY.tsum_linear_solution_free
        else:
            function, free = LIBRARY.tsum_matrix_null_space, LIBRARY.tsum_matrix_free
        return seconds(lambda: free(self.call(function, *matrices, None)))


SOLVERS = [Solver(1), Solver(2)]


def seconds(work: Callable[[], object]) -> float:
    """The mean time over a twentieth of a second, or of one run if that is longer."""
    start, runs = time.perf_counter(), 0
    while runs == 0 or time.perf_counter() - start < 0.05:
        work()
        runs += 1
    return (time.perf_counter() - start) / runs


def in_turns(first: Callable[[], float], second: Callable[[], float], least: int) -> tuple[float, float, float]:
    """The median times, and the median of their ratio within a turn, which a drifting machine does not upset."""
    start, turns = time.perf_counter(), list[tuple[float, float]]()
    while len(turns) < least or time.perf_counter() - start < SECONDS:
        turns.append((first(), second()))
    firsts, others = zip(*turns, strict=True)
    return statistics.median(firsts), statistics.median(others), statistics.median(a / b for a, b in turns)


def compare(name: str, peer: Callable[[], float] | None, request: dict[str, Any], program: Telesum) -> None:
    texts = [json.dumps(request[key]).encode() for key in ("matrix", "rhs") if key in request]
    matrices = [SOLVERS[0].call(LIBRARY.tsum_matrix_parse, text) for text in texts]
    one, two, gain = in_turns(lambda: SOLVERS[0].seconds(matrices), lambda: SOLVERS[1].seconds(matrices), THREAD_TURNS)
    theirs, ratio = "not run", ""
    if peer:
        flint_time, _, lead = in_turns(peer, lambda: SOLVERS[0].seconds(matrices), PEER_TURNS)
        theirs, ratio = duration(flint_time), f"{lead:.1f}"
    for matrix in matrices:
        LIBRARY.tsum_matrix_free(matrix)
    # Parsing a large request is not timed, but takes longer than solving it.
    whole = program.seconds(request, 31 if len(request["matrix"]) <= 40 else 3)
    row(name, theirs, duration(one), ratio, duration(two), f"{gain:.2f}", duration(whole))


def random_rows(rows: int, columns: int, bits: int) -> list[list[int]]:
    rng = random.Random(rows * bits)
    return [[rng.randrange(1 - 2**bits, 2**bits) for _ in range(columns)] for _ in range(rows)]


def dense_solve(size: int, bits: int, program: Telesum, rational_side: bool = False) -> None:
    rows = random_rows(size, size + 2, bits)
    matrix = [entries[:size] for entries in rows]
    side = [flint.fmpq(entries[-2], abs(entries[-1]) + 1 if rational_side else 1) for entries in rows]
    a, b = flint.fmpq_mat(matrix), flint.fmpq_mat(size, 1, side)
    request = {"kind": "solve", "matrix": matrix, "rhs": [str(entry) for entry in side]}
    if size <= 100 and program.ask(request)["solution"] != [str(x) for x in a.solve(b).entries()]:
        raise RuntimeError("the solutions differ")
    name = f"n = {size}, {bits} bits" + (", rational side" if rational_side else "")
    compare(name, lambda: seconds(lambda: a.solve(b)), request, program)


def zeilberger_matrix(power: int) -> list[list[Any]]:
    """Gosper's equation for the least telescoper of binomial(n,k)^power, with a row for each power of k.

    The columns belong to the coefficients of the certificate's polynomial, and then to those of the telescoper.
    """
    ring = flint.fmpz_mpoly_ctx.get(("k", "n"), "lex")
    (k, n), order, one = ring.gens(), (power + 1) // 2, ring.constant(1)
    unknowns = power * (order - 1) + 2 - power % 2
    columns = [(n + order - k) ** power * (k + 1) ** j - k ** (power + j) for j in range(unknowns)]
    for shift in range(order + 1):
        side = one
        for i in range(1, order + 1):
            side *= n + i if i <= shift else n + i - k
        columns.append(-(side**power))
    cells = [[[0] * (power * order + 1) for _ in columns] for _ in range(power * order + 1)]
    for j, column in enumerate(columns):
        for (i, degree), coefficient in column.to_dict().items():
            cells[i][j][degree] = int(coefficient)
    return [[flint.fmpz_poly(cell) for cell in entries] for entries in cells]


def null_space(power: int, peer: Path, program: Telesum) -> None:
    matrix = zeilberger_matrix(power)
    name = f"binomial(n,k)^{power}, {len(matrix)} by {len(matrix[0])}"
    request = {"kind": "nullspace", "matrix": [[str(entry) for entry in entries] for entries in matrix]}
    if power > FLINT_POWER:
        compare(name, None, request, program)
        return
    polys = (" ".join(map(str, [entry.length(), *entry.coeffs()])) for entries in matrix for entry in entries)
    text = f"{len(matrix)} {len(matrix[0])}\n" + "\n".join(polys)

    def run_peer() -> float:
        nullity, taken = subprocess.run([peer], input=text, capture_output=True, text=True, check=True).stdout.split()
        if int(nullity) != wanted:
            raise RuntimeError("the nullities differ")
        return float(taken)

    wanted = len(program.ask(request)["basis"])
    compare(name, run_peer, request, program)


def peak_memory(name: str, rows: list[list[Any]], command: list[str], folder: Path) -> None:
    source, result = folder / "matrix.csv", folder / "result.txt"
    source.write_text("\n".join(",".join(str(entry).replace(" ", "") for entry in entries) for entries in rows))
    # A child's peak starts from its parent's, so a fresh interpreter stands between.
    with result.open("w") as output:
        arguments = [sys.executable, "-S", "-c", PEAK, str(PROGRAM), *command, str(source), "--threads", "1"]
        peak = int(subprocess.run(arguments, stdout=output, stderr=subprocess.PIPE, check=True).stderr) * 1024
    text = source.stat().st_size + result.stat().st_size
    row(name, f"{text / 1e6:.1f} MB", f"{peak / 1e6:.1f} MB", f"{peak / text:.1f}")


def main() -> None:
    program = Telesum("--threads", "1")
    with tempfile.TemporaryDirectory() as name:
        heading(["Peak memory", "input and output as text", "peak", "ratio"])
        peak_memory("solve, n = 1000, 10 bits", random_rows(1000, 1001, 10), ["solve", "--augmented"], Path(name))
        peak_memory("null space, binomial(n,k)^14", zeilberger_matrix(14), ["nullspace"], Path(name))
        print()
        heading(["Dense solve", *COLUMNS])
        for size, bits in [(100, 10), (300, 10), (1000, 10), *PIRASTU]:
            dense_solve(size, bits, program)
        for size in (10, 20, 30):
            dense_solve(size, 5, program, rational_side=True)
        print()
        peer = Path(name) / "flint"
        subprocess.run(["cc", "-O2", ROOT / "benches/linear.c", "-o", peer, "-lflint", "-lgmp"], check=True)
        heading(["Null space in Zeilberger's algorithm", *COLUMNS])
        for power in (5, 6, 7, 8, 10, 12, 14, 16):
            null_space(power, peer, program)


if __name__ == "__main__":
    main()

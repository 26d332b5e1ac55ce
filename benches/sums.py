"""Definite sums beside Maxima's `simplify_sum`.

    cargo build --release && python3 benches/sums.py [REQUESTS.jsonl]

Without a file of batch requests, the classical identities of the tests are used. Needs the Debian packages maxima,
maxima-share and maxima-src.
"""

import json
import os
import re
import select
import signal
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from common import ROOT, Telesum, duration, heading, median_time, row

TIMEOUT = 3.0
SETUP = """display2d: false$ linel: 1000000$ load(simplify_sum)$
    rising(x, k) := (x+k-1)!/(x-1)!$ catalan(n) := binomial(2*n, n)/(n+1)$ print("DONE")$"""


class Maxima:
    """One Maxima process that is replaced when it asks a question or takes too long."""

    def __init__(self) -> None:
        self.process = subprocess.Popen(
            ["maxima", "--very-quiet"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
        if self.send(SETUP, 120) is None:
            raise RuntimeError("Maxima could not load simplify_sum")

    def send(self, script: str, timeout: float) -> str | None:
        assert self.process.stdin and self.process.stdout
        self.process.stdin.write(script.encode() + b"\n")
        self.process.stdin.flush()
        output, deadline = "", time.monotonic() + timeout
        while "DONE" not in output:
            ready = select.select([self.process.stdout], [], [], max(0, deadline - time.monotonic()))[0]
            chunk = os.read(self.process.stdout.fileno(), 1 << 16).decode() if ready else ""
            output += chunk
            if not chunk or re.search(r"^Is .*\?", output, re.MULTILINE):
                self.close()
                return None
        return output

    def close(self) -> None:
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


def script(request: dict[str, Any]) -> str:
    """Prints the mean time, and whether a sum is left. The clock is coarse, so a quick sum is repeated."""
    total = "sum({term}, {var}, {from}, {to})".format(**request).replace("pochhammer", "rising")
    symbols = set(re.findall(r"\b[a-zA-Z]\b", f"{request['from']} {request['to']}")) | set(request.get("integers", []))
    facts = [f"declare({name}, integer), assume({name} > 0)" for name in sorted(symbols)] + ["0"]
    return f"""supcontext()$ errcatch({", ".join(facts)},
        block([_start: elapsed_real_time(), _runs: 0, _result],
            while _runs = 0 or elapsed_real_time() - _start < 0.1 do (_result: simplify_sum('{total}), _runs: _runs + 1),
            print("TIMED", (elapsed_real_time() - _start) / _runs, freeof(nounify(sum), _result))))$
        killcontext(context)$ print("DONE")$"""


def requests(arguments: list[str]) -> list[dict[str, Any]]:
    if arguments:
        return [json.loads(line) for line in Path(arguments[0]).read_text().splitlines()]
    lines = (ROOT / "tests/data/identities.txt").read_text().splitlines()[1:]
    return [
        {"kind": "sum", "var": "k", **dict(zip(["term", "from", "to"], line.split(" | "), strict=False))}
        for line in lines
    ]


def main(arguments: list[str]) -> None:
    telesum, peer, times = Telesum(), Maxima(), []
    questions = requests(arguments)
    for request in questions:
        if telesum.ask(request)["status"] != "closed":
            continue
        output = peer.send(script(request), TIMEOUT)
        if output is None:
            peer = Maxima()
        elif found := re.search(r"TIMED (\S+) true", output):

            def once(request: dict[str, Any] = request) -> float:
                return float(telesum.ask(request)["seconds"])

            times.append((median_time(once, most=5), float(found[1])))
    peer.close()
    heading(["Sums", "Closed by both", "telesum, median", "Maxima, median", "Median ratio"])
    medians = [duration(statistics.median(column)) for column in zip(*times, strict=True)]
    row(len(questions), len(times), *medians, f"{statistics.median(theirs / ours for ours, theirs in times):.1f}")


if __name__ == "__main__":
    main(sys.argv[1:])

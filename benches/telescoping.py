"""Zeilberger's algorithm beside Maxima's `zeilberger` package, and the cost of the exact check.

    cargo build --release && python3 benches/telescoping.py [NAME...]

Needs the Debian packages maxima, maxima-share and maxima-src.
"""

import sys

from common import Telesum, duration, heading, maxima, row


def series(upper: list[str], lower: list[str]) -> str:
    """The term of a hypergeometric series at 1."""
    above, below = ("*".join(f"pochhammer({x},k)" for x in side) for side in (upper, lower))
    return f"{above}/({below}*factorial(k))"


TERMS = {
    "Apery": "binomial(n,k)^2*binomial(n+k,k)^2",
    "Dougall 7F6": series(
        ["a", "1+a/2", "b", "c", "d", "1+2*a+n-b-c-d", "-n"],
        ["a/2", "1+a-b", "1+a-c", "1+a-d", "b+c+d-a-n", "1+a+n"],
    ),
    "Wilson 4F3": series(["-n", "n+a+b+c+d-1", "a+x", "a-x"], ["a+b", "a+c", "a+d"]),
    "Gould q=3": "r/(r-3*k)*binomial(r-3*k,k)*binomial(p+3*k,n-k)",
    "binomial^7": "binomial(n,k)^7",
    "binomial^8": "binomial(n,k)^8",
    "mixed 3,3": "binomial(n,k)^3*binomial(n+k,k)^3*2^k",
    "mixed 5,2": "(-1)^k*binomial(n,k)^5*binomial(2*k,k)^2",
}
WITHOUT_CERTIFICATE = {f"binomial^{p}": f"binomial(n,k)^{p}" for p in (12, 16, 20, 30)}
# Maxima's package reads quotients of factorials, not Pochhammer symbols.
MAXIMA_SETUP = "load(zeilberger)$ MAX_ORD: 10$ max_ord: 10$ rising(x, k) := (x+k-1)!/(x-1)!"


def main(names: list[str]) -> None:
    telesum = Telesum()
    heading(["Term", "Order", "telesum", "Its check alone", "Maxima", "Ratio"])
    for name, term in TERMS.items():
        if names and name not in names:
            continue
        request = {"kind": "zeilberger", "term": term, "var": "k", "in": "n"}
        answer, ours = telesum.ask(request), telesum.seconds(request)
        claim = {key: answer[key] for key in ("coefficients", "certificate")}
        check = telesum.seconds({**request, **claim, "kind": "verify"})
        peer = maxima(MAXIMA_SETUP, f"length(Zeilberger({term.replace('pochhammer', 'rising')}, k, n))")
        theirs = peer[0] if peer and peer[1] != "0" else None
        ratio = f"{theirs / ours:.0f}" if theirs else ""
        row(name, answer["order"], duration(ours), duration(check), duration(theirs), ratio)
    print()
    heading(["Term, without certificate", "telesum"])
    for name, term in WITHOUT_CERTIFICATE.items():
        if not names or name in names:
            request = {"kind": "zeilberger", "term": term, "var": "k", "in": "n"}
            row(name, duration(telesum.seconds({**request, "certificate": False})))


if __name__ == "__main__":
    main(sys.argv[1:])

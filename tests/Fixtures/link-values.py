"""Writes link-values.tsv from 1,200-digit arithmetic. From the repository's root: python3 tests/Fixtures/link-values.py

It needs mpmath. The tests read the table and do not need Python. A line has the link, t, p, q, and then for an event
and for a non-event the log-likelihood, its first derivative, and its negative second derivative.
"""
import random

from mpmath import exp, log, mp, mpf, ncdf, npdf

mp.dps = 1200
random.seed(1)


def probit(t):
    return ncdf(t), ncdf(-t), npdf(t), -t * npdf(t)


def cloglog(t):
    u = exp(t)
    return 1 - exp(-u), exp(-u), u * exp(-u), u * exp(-u) * (1 - u)


def spread(low, high, count):
    return [random.uniform(low, high) for _ in range(count)]


near = [0.0, 1e-300, 1e-9, -1e-9, 1e-3, -1e-3] + spread(-4, 4, 70)
cases = [
    (probit, near + spread(-37, 37, 70) + [-38.2, 38.2, -45.0, 100.5, -1e4, 1e9]),
    (cloglog, near + spread(-40, 6.5, 50) + spread(-700, -40, 20) + [-730.0, -800.0, 6.6, 8.0, 30.0]),
]
with open("tests/Fixtures/link-values.tsv", "w") as out:
    for link, points in cases:
        for t in points:
            p, q, f, df = link(mpf(t))
            values = [t, p, q, log(p), f / p, (f / p) ** 2 - df / p, log(q), -f / q, (f / q) ** 2 + df / q]
            print(link.__name__, *(repr(float(value)) for value in values), sep="\t", file=out)

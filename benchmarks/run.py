"""Prints the tables of docs/performance.md. Name some of them to run only those."""

import sys

from files import batch, defaults, points, size
from routers import libavoid
from solvers import growth, highs

BENCHMARKS = {f.__name__: f for f in (highs, growth, defaults, libavoid, points, size, batch)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - BENCHMARKS.keys():
        sys.exit(f"No benchmark is named {unknown.pop()}. Use some of {', '.join(BENCHMARKS)}.")
    for name in sys.argv[1:] or BENCHMARKS:
        print(f"\n## {name}")
        BENCHMARKS[name]()

"""Prints the benchmark tables. Name some of them to run only those, or say `all`."""

import compileall
import sys
import time

from artwork import forks, illustrators, labels
from files import batch, defaults, named, points, size, thousand, tight
from pictures import photograph, screenshots
from placers import placers
from routers import libavoid
from solvers import growth, impossible, race
from steps import steps
from takeover import takeover
from waiting import hundred, redraw, startup

import bl_engine
import boundary_labeling

USUAL = (
    *(illustrators, labels, forks, placers, takeover),
    *(startup, redraw, hundred, photograph),
    *(race, growth, steps),
    *(defaults, tight, named, libavoid, points, size),
)
#: These run only when they are named.
SLOW = (impossible, thousand, batch, screenshots)
BENCHMARKS = {table.__name__: table for table in (*USUAL, *SLOW)}

if __name__ == "__main__":
    names = sys.argv[1:] or [table.__name__ for table in USUAL]
    if unknown := set(names) - {*BENCHMARKS, "all"}:
        sys.exit(f"No benchmark is named {unknown.pop()}. Use some of {', '.join(BENCHMARKS)}.")
    # As an installed copy is, even where Python is told to write no bytecode.
    for package in (bl_engine, boundary_labeling):
        compileall.compile_dir(package.__path__[0], quiet=1)
    for name in BENCHMARKS if "all" in names else names:
        print(f"\n## {name}")
        start = time.perf_counter()
        BENCHMARKS[name]()
        print(f"\nThat took {time.perf_counter() - start:.0f} s.")

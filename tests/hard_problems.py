"""Two-sided problems that are built to be slow, for the tests and the benchmark of steps."""

import random
from dataclasses import replace

from bl_engine import Frame, Port, Problem, Site

SIZE = 1000


def _mirrored(sites, port_positions):
    """The top side's sites and ports, with y up, and their mirror images for the right side."""
    sites = sites + [(y + 0.011, x + 0.013) for x, y in sites]  # No coordinate is shared.
    ports = [Port("top", x) for x in port_positions]
    ports += [Port("right", SIZE - x - 0.017) for x in port_positions]
    sites = [Site(x, SIZE - y) for x, y in sites]
    return Problem(Frame(0, 0, SIZE, SIZE), sites, ports, leaders="po")


def _spread(count, low, high):
    return [low + (high - low) * (k + 0.5) / count for k in range(count)]


def combs(seed, n):
    """Sites and ports take turns in a narrow comb on each side, so that very many ports are good.

    Four more sites in the shared corner need a detour, which is longer than any choice in a comb.
    A sweep of the curve can therefore drop none of those, and meets on the order of n ** 4 states.
    """
    count = n // 2 - 2
    places = _spread(2 * count, 20, 30)
    heights = sorted(random.Random(seed).sample(_spread(n, 600, 700), count))
    problem = _mirrored(list(zip(places[::2], heights)), places[1::2])
    sites = [Site(770, 10), Site(800, 80), Site(840, 120), Site(920, 160)]
    ports = [Port("top", 780), Port("top", 880), Port("right", 200), Port("right", 40)]
    return replace(problem, sites=[*problem.sites, *sites], ports=[*problem.ports, *ports])


def long_reaches(seed, n):
    """Half of the sites stand beyond all ports, and reach back under the other half.

    Each of those has many good ports on its left, which the table must all pass along.
    """
    rng = random.Random(seed)
    shallow, deep = n // 4, n // 2 - n // 4
    ports = _spread(shallow + deep, 20, 500)
    # Shallow sites follow runs of ports, so a whole run is good for the same deep site.
    run = max(round(shallow**0.5), 1)
    followed = [k + deep * (k // run + 1) * run // (shallow + run) for k in range(shallow)]
    heights = rng.sample(_spread(shallow, 900, 990), shallow)
    sites = [(ports[k] + 0.1, height) for k, height in zip(followed, heights)]
    sites += [(x, x + rng.uniform(1, 30)) for x in _spread(deep, 520, 850)]
    return _mirrored(sites, ports)

"""Seeded problems that mix every feature of the engine with every other."""

import random
from dataclasses import replace
from typing import get_args

import numpy as np

from bl_engine import SIDES, Artwork, Frame, Obstacle, Port, Problem, Site
from bl_engine.model import Scheme, Shape
from problems import box

FRAME = Frame(0, 0, 300, 220)
PAGE = Frame(-120, -60, 420, 280)
EM = 10
SCHEMES = ("auto", *get_args(Scheme))
SHAPES = get_args(Shape)
#: The kinds of problem, by the solver that takes them first.
KINDS = ("right angles", "marked", "generated")


def mixture(seed, kind):
    """A small problem in which each feature is present by its own chance."""
    rng = random.Random(f"{kind} {seed}")

    def chance(share):
        return rng.random() < share

    sites = _sites(rng, chance, shared=kind != "right angles")
    options = {
        "obstacles": [_obstacle(rng, k) for k in range(rng.choice([0, 0, 1, 2, 4]))],
        "leaders": rng.choice(SHAPES[:3] if kind == "right angles" else SHAPES),
        "minimize": rng.choice(["length", "length", "bends", "clutter"][: 3 + (kind != KINDS[0])]),
        "gap": rng.choice([0, 0, 2, 5]),
        "soft_gap": chance(0.6),
        "line_width": rng.choice([0, 0.8]),
        "turn_labels": rng.choice([False, True, "auto"]),
        "allow_partial": chance(0.25),
        "round_labels": chance(0.15),
        "page": PAGE if chance(0.5) else None,
        "keep_page": chance(0.15),
        "sheet": chance(0.2),
        "artwork": _artwork(rng) if chance(0.6) and kind != "right angles" else None,
        "headings": {"A": (45, 14), "B": (70, 14)},
        "em": EM if chance(0.8) else None,
        "effort": 0.03,
    }
    if chance(0.2):
        left, top, right, bottom = (rng.choice([0, 20, 70, 130]) for _ in SIDES)
        options["within"] = Frame(-left, -top, FRAME.right + right, FRAME.bottom + bottom)
    if kind == "generated":
        options.update(
            place=rng.choice(SCHEMES),
            previous_place=rng.choice(SCHEMES[1:]) if chance(0.2) else None,
            sides=rng.sample(SIDES, rng.choice([1, 2, 3])) if chance(0.3) else (),
            fitted=chance(0.5),
            plates=chance(0.1),
            close=chance(0.1),
        )
        return Problem(FRAME, sites, **options)
    ports = [_port(rng, chance) for _ in range(len(sites) + rng.choice([-1, 0, 2, 6]))]
    if ports and chance(0.2):
        sites[0] = replace(sites[0], port=0, sides=SIDES)
    return Problem(FRAME, sites, ports, **options)


def _sites(rng, chance, shared):
    # Round coordinates make many sites level with each other, and with ports and obstacles.
    step = rng.choice([0.01, 10])
    held, pinned, bare = (rng.choice([0, 0, 0.3]) for _ in range(3))
    forked, grouped = (rng.choice([0, 0.5]) * shared for _ in range(2))
    wrapped, spotted, ranked, may_repeat = (chance(0.25) for _ in range(4))
    sites = []
    for k in range(rng.randint(1, 7)):
        x, y = (round(rng.uniform(10, most - 10) / step) * step for most in (300, 220))
        if sites and chance(0.05):
            x, y = sites[-1].x, sites[-1].y
        width, height = rng.choice([14, 40, 85]), rng.choice([13.5, 13.5, 26])
        left, top = rng.uniform(-110, 330), rng.uniform(-50, 250)
        site = Site(
            x,
            y,
            f"S{k}",
            sides=rng.sample(SIDES, rng.choice([1, 2])) if chance(held) else SIDES,
            label=None if chance(bare) else (width, height),
            radius=rng.choice([0, 2]),
            spots=[(x + rng.uniform(-9, 9), y + rng.uniform(-9, 9))] * spotted,
            wraps=[(width / 2, 2 * height)] * wrapped,
            pinned=Frame(left, top, left + width, top + height) if chance(pinned) else None,
            prefers=rng.choice(SIDES) if chance(0.1) else None,
            fork=rng.choice("fg") if chance(forked) else "",
            may_repeat=may_repeat,
            group=rng.choice("AB") if chance(grouped) else "",
            rank=k if ranked else None,
        )
        sites.append(site)
    return sites


def _port(rng, chance):
    side = rng.choice(SIDES)
    length = FRAME.height if side in ("left", "right") else FRAME.width
    position = rng.choice([rng.uniform(0, length), 10 * rng.randint(0, length // 10)])
    if chance(0.2):
        return Port(side, position, rng.uniform(0, length), shared=chance(0.4))
    return Port(side, position)


def _obstacle(rng, number):
    x, y = rng.uniform(-80, 330), rng.uniform(-50, 240)
    points = [(x + rng.uniform(-40, 40), y + rng.uniform(-40, 40)) for _ in range(3)]
    x, y = round(x, -1), round(y, -1)
    shapes = [{"rings": [box(x, y, x + 40, y + 20)]}, {"rings": [points]}, {"lines": [points]}]
    return Obstacle(name=f"O{number}", **rng.choice(shapes))


def _artwork(rng):
    pixels = np.full((int(PAGE.height), int(PAGE.width), 3), 255, dtype=np.uint8)
    for _ in range(rng.randint(0, 3)):
        column, row = rng.randint(120, 300), rng.randint(60, 190)
        pixels[row : row + rng.randint(3, 90), column : column + rng.randint(3, 120)] = 120
    x, y = rng.uniform(-40, 280), rng.uniform(-20, 220)
    return Artwork(PAGE, pixels, texts=[Frame(x, y, x + 40, y + 10)] * rng.randint(0, 1))


def as_redrawn(problem, solution):
    """The problem as a host poses it the second time, with the first answer as its past."""
    previous = {leader.site: leader for leader in solution.leaders}
    sites = [replace(site, previous=previous.get(k)) for k, site in enumerate(problem.sites)]
    return replace(problem, sites=sites, previous_place=solution.place or problem.previous_place)

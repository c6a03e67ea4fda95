"""The figures whose looks are held, and how their problems are kept.

Each figure's `Problem` is stored with its rendered artwork, so that a test of the layout does not
depend on this machine's fonts or renderer.
"""

import json
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from unittest import mock

import numpy as np
import shapely
from PIL import Image

import bl_engine
import scenes
from bl_engine import Frame, Obstacle, Site, solve
from boundary_labeling import Options, label
from scenes import named

HERE = Path(__file__).resolve().parent
EXAMPLES, INPUTS, REFERENCE = HERE.parents[1] / "examples", HERE / "inputs", HERE / "reference"

DRAWINGS = {
    "pump": (EXAMPLES / "pump.svg", {}),
    "board": (EXAMPLES / "board.svg", {"points": str(EXAMPLES / "board.csv")}),
    "chart": (EXAMPLES / "chart.svg", {}),
    "gear-pump": (EXAMPLES / "gear-pump.svg", {"preset": "technical"}),
    "check-valve": (EXAMPLES / "check-valve.svg", {"preset": "patent"}),
    "stag-beetle": (EXAMPLES / "stag-beetle.svg", {"preset": "atlas", "merge": True}),
    **{
        name: (INPUTS / f"{name}.svg", {}) for name in ("line-ends", "plasmid", "spectrum", "photo")
    },
}


def each_site(change):
    """Return a variation that changes some fields of each site."""
    return lambda problem: replace(
        problem,
        sites=[replace(site, **change(k, site, problem)) for k, site in enumerate(problem.sites)],
    )


def with_options(**options):
    return lambda problem: replace(problem, **options)


def numbered_by_height(problem):
    """Sites that are nearly level share a number, as like parts do."""
    ranked = each_site(
        lambda k, site, _: {
            "rank": round(site.y / problem.em / 2),
            "label": (2 * problem.em, 1.2 * problem.em),
            "wraps": (),
        }
    )
    return ranked(problem)


def with_a_new_site(problem):
    first = solve(problem)
    sites = [replace(site, previous=old) for site, old in zip(problem.sites, first.leaders)]
    added = [
        replace(site, x=site.x + problem.em, y=site.y + problem.em, spots=())
        for site in problem.sites[::4]
    ]
    return replace(problem, sites=sites + added, previous_place=first.place)


def with_pins(pitch, count, width, **options):
    """The board gets a row of pins along its top, and a column down its middle."""

    def vary(problem):
        em, x, y = (
            problem.em,
            np.mean([s.x for s in problem.sites]),
            min(s.y for s in problem.sites),
        )
        points = [(x + pitch * em * (k - count / 2), y - em / 2) for k in range(count)]
        points += [(x, y + em * (5 + 1.3 * k)) for k in range(6)]
        pins = [Site(*point, label=(width * em, 1.2 * em)) for point in points]
        return replace(problem, sites=[*problem.sites[-3:], *pins], **options)

    return vary


def as_regions(problem):
    em = problem.em
    corners = np.array([(-1, -0.6), (1, -0.6), (1, 0.6), (-1, 0.6)]) * em
    middles = 0.49 * (corners + np.roll(corners, 1, axis=0))
    sites = [
        replace(
            site,
            spots=[tuple(p) for p in (middles[1:] + np.array([site.x, site.y])).tolist()],
            x=site.x + middles[0, 0],
        )
        for site in problem.sites
    ]
    boxes = [Obstacle([corners + np.array([site.x, site.y])]) for site in problem.sites]
    return replace(problem, sites=sites, obstacles=boxes, plates=True, sides=("left", "right"))


#: Each look is a drawing, as it is or with a variation.
LOOKS = {
    **{name: (name, with_options()) for name in DRAWINGS},
    "pump-columns": ("pump", with_options(place="columns")),
    "pump-rows": ("pump", with_options(place="rows")),
    "pump-ring": ("pump", with_options(place="ring", leaders="straight")),
    "pump-straight": ("pump", with_options(leaders="straight")),
    "pump-diagonal": ("pump", with_options(leaders="diagonal", sides=("left",))),
    "pump-numbered": ("pump", numbered_by_height),
    "pump-edited": ("pump", with_a_new_site),
    "pump-forks": ("pump", each_site(lambda k, *_: {"fork": str(k // 2), "may_repeat": True})),
    "board-bends": ("board", with_options(minimize="bends", sides=("left", "right"))),
    "board-pins": ("board", with_pins(1.3, 9, 4, turn_labels="auto")),
    "board-staggered": ("board", with_pins(2.4, 6, 3)),
    "board-regions": ("board", as_regions),
    "chart-turned": ("chart", with_options(sides=("top",), turn_labels="auto")),
    "chart-on-text": ("chart", with_options(sides=("left", "bottom"))),
    "board-numbered": ("board", numbered_by_height),
    "plasmid-straight": ("plasmid", with_options(leaders="straight")),
}


def slab(sites, *shapes, texts=(), **options):
    """Return a small made-up problem, by default round one grey slab."""
    shapes = shapes or [(shapely.box(200, 120, 400, 330), 180)]
    return scenes.problem(sites, scenes.picture(*shapes, texts=texts), **options)


ON_FRAME = {"frame": Frame(120, 50, 480, 400), "place": "frame"}
TWO_ARMS = [
    (shapely.box(30, 60, 80, 400), 150),
    (shapely.Polygon([(330, 60), (370, 60), (590, 400), (550, 400)]), 150),
]

#: Made-up problems, each for a price that no drawing shows.
SCENES = {
    "hollow-shaft": slab(
        [named(300, 225, width=40)],
        (shapely.box(40, 120, 560, 330), 60),
        (shapely.box(240, 180, 380, 270).difference(shapely.box(200, 215, 310, 235)), 255),
    ),
    "ink-outside-frame": slab([named(200, 200)], (shapely.box(40, 150, 118, 250), 100), **ON_FRAME),
    "text-outside-frame": slab(
        [named(130, 225)], texts=[Frame(50, 40, 118, 410)], sides=("left", "right"), **ON_FRAME
    ),
    "site-behind-text": slab(
        [named(230, 225)], texts=[Frame(208, 150, 214, 300)], sides=("left", "right")
    ),
    "site-in-text": slab(
        [named(280, 225)], texts=[Frame(205, 215, 295, 235)], sides=("left", "right")
    ),
    "steep-or-far": slab(
        [named(385, 200 + 3 * k, width=50) for k in range(2)]
        + [named(396, 180 + 7 * k) for k in range(9)],
        leaders="diagonal",
        place="frame",
        frame=Frame(150, 50, 420, 400),
    ),
    "level-in-a-crowd": slab(
        [named(130 + k % 5, 60 + 14 * k, width=150, sides=("left",)) for k in range(24)]
        + [named(400, 60, sides=("top",))],
        turn_labels="auto",
        **ON_FRAME,
    ),
    "staggered-pins": slab(
        [named(220 + 21 * k, y, width=44) for y in (215, 236) for k in range(8)],
        (shapely.box(200, 200, 390, 251), 90),
        leaders="straight",
    ),
    "line-of-sites": slab(
        [named(x, 200) for x in (80, 200, 210, 222, 230, 243, 260, 268, 400, 520)],
        (shapely.box(60, 198, 540, 202), 120),
        sides=("top",),
    ),
    "two-arms": slab(
        [named(350 + 20 * k, 70 + 30 * k) for k in range(10)]
        + [named(50, 100 + 90 * k) for k in range(3)],
        *TWO_ARMS,
    ),
    "disc": slab(
        [named(300 + 70 * np.cos(k), 225 + 70 * np.sin(k)) for k in range(9)],
        (shapely.Point(300, 225).buffer(100), 200),
    ),
}
LOOKS.update(dict.fromkeys(SCENES))


def lay_out_drawing(name):
    """Label a drawing as the command would, and return the engine's problem and solution."""
    path, options = DRAWINGS[name]
    seen = []

    def spy(problem):
        seen.append((problem, solve(problem)))
        return seen[-1][1]

    with mock.patch("boundary_labeling.problem.layout.solve", spy):
        label(path.read_bytes(), Options(**options))
    return seen[0]


def store_problem(name, problem):
    artwork = problem.artwork
    ink = np.where(artwork.ink, 255, 254).astype(np.uint8)
    picture = np.dstack([np.asarray(artwork.pixels, dtype=np.uint8), ink])
    Image.fromarray(picture).save(REFERENCE / f"{name}.artwork.png", optimize=True)
    bare = replace(problem, artwork=replace(artwork, pixels=None, ink=None))
    (REFERENCE / f"{name}.problem.json").write_text(json.dumps(bare, default=_as_json) + "\n")


def _as_json(value):
    if not is_dataclass(value):
        return np.asarray(value).tolist()
    given = {
        f.name: getattr(value, f.name)
        for f in fields(value)
        if getattr(value, f.name) is not f.default
    }
    return {"type": type(value).__name__, **given}


def _from_json(entries):
    kind = entries.pop("type", None)
    return getattr(bl_engine, kind)(**entries) if kind else entries


def stored_problem(look):
    if look in SCENES:
        return SCENES[look]
    name, vary = LOOKS[look]
    problem = json.loads((REFERENCE / f"{name}.problem.json").read_text(), object_hook=_from_json)
    picture = np.asarray(Image.open(REFERENCE / f"{name}.artwork.png"))
    artwork = replace(problem.artwork, pixels=picture[..., :3], ink=picture[..., 3] == 255)
    return vary(replace(problem, artwork=artwork))

"""Layouts round real artwork: against its illustrators', at several sizes, and with forks."""

from __future__ import annotations

import io
import json
import runpy
import statistics
import tempfile
from pathlib import Path
from typing import Literal

import numpy as np
import resvg_py
from harness import command, header, row, shared
from lxml import etree
from PIL import Image

from bl_engine.arrays import Floats

FIGURES = ("figma-muscles", "easyeda-pcb", "nested-svg-map-spain")
SHAPES: dict[str, Literal["auto", "straight"]] = {"default": "auto", "straight": "straight"}
_SHARES = ("plain", "hooks", "runs", "swapped", "near")
_RATIOS = ("length", "over_art")
_NAMES = ("Bolt", "Outer casing", "Seal", "Drive shaft", "Bearing", "Inlet valve", "Retaining ring")


def _text_of(path: Path) -> str:
    """Whatever its encoding."""
    root = etree.parse(str(path), etree.XMLParser(huge_tree=True)).getroot()
    return etree.tostring(root, encoding="unicode")


def illustrators() -> None:
    header("figure", "leaders", "scheme", *_SHARES, "length", "over artwork", "clashes")
    for scorer in shared("illustrators/score.py"):
        compare = runpy.run_path(str(scorer))["compare"]
        for name, shape in SHAPES.items():
            shares, their_shares, ratios = [], [], []
            for facts in shared("illustrators/*.json"):
                run = command(_text_of(facts.with_suffix(".svg")), "--leaders", shape)
                with tempfile.TemporaryDirectory() as folder:
                    Path(folder, "ours.svg").write_text(run.svg, "utf-8")
                    theirs, ours = compare(json.loads(facts.read_text()), Path(folder, "ours.svg"))
                shares.append([ours[key] for key in _SHARES])
                their_shares.append([theirs[key] for key in _SHARES])
                ratios.append([ours[key] / theirs[key] for key in _RATIOS])
                cells = (f"{value:.2f}" for value in (*shares[-1], *ratios[-1]))
                row(facts.stem, name, run.report["place"], *cells, ours["clashes"])
            means = [*np.mean(shares, axis=0), *map(statistics.geometric_mean, zip(*ratios))]
            row("mean", name, "", *(f"**{mean:.3f}**" for mean in means), "")
        theirs_in_all = (f"{mean:.3f}" for mean in np.mean(their_shares, axis=0))
        row("mean", "illustrators'", "", *theirs_in_all, 1, 1, "")


def _points_on(drawing: str, count: int) -> Floats:
    """Seeded points on the artwork, in user units, none closer than 1/80 of the page."""
    view = np.array(etree.fromstring(drawing.encode()).attrib["viewBox"].split(), dtype=float)
    png = resvg_py.svg_to_bytes(svg_string=drawing, background="#fff", width=400, dpi=96)
    pixels = np.asarray(Image.open(io.BytesIO(bytes(png))).convert("RGB"), dtype=int)
    ink = np.argwhere(np.abs(pixels - pixels[2, 2]).max(axis=2) > 20)[:, ::-1]
    offered = view[:2] + (np.random.default_rng(0).permutation(ink) + 0.5) * view[2] / 400
    points = []
    for _ in range(count):
        points.append(offered[0])
        offered = offered[np.hypot(*(offered - offered[0]).T) > view[2:].max() / 80]
    return np.array(points)


def _table(points: Floats, texts: list[int], groups: list[str] | None = None) -> str:
    lines = [
        f"{x:.2f},{y:.2f},{_NAMES[text % len(_NAMES)]} {text + 1},{group}"
        for (x, y), text, group in zip(points, texts, groups or [""] * len(texts))
    ]
    return "\n".join(["x,y,label,group", *lines])


def _drawings() -> dict[str, str]:
    paths = [path for name in FIGURES for path in shared(f"real/figures/{name}.svg")]
    return {path.stem: _text_of(path) for path in paths}


def labels() -> None:
    header("figure", "labels", "labelled", "faults", "seconds", "engine seconds", "MB")
    for name, drawing in _drawings().items():
        for count in (25, 50, 200):
            table = _table(_points_on(drawing, count), list(range(count)))
            run = command(drawing, table=table, tries=3 if count < 200 else 1)
            times = round(run.seconds, 1), round(run.report["solve_seconds"], 1)
            row(name, count, run.report["labelled"], run.faults, *times, run.megabytes)


def _forked(points: Floats, forks: int) -> list[int]:
    """A text for each point, such that some share theirs with their nearest neighbour."""
    texts = list(range(len(points)))
    free = set(texts)
    for _ in range(forks):
        first = min(free)
        free.remove(first)
        second = min(sorted(free), key=lambda k: np.hypot(*(points[k] - points[first])))
        free.remove(second)
        texts[second] = first
    return texts


def _sectors(points: Floats, count: int) -> list[str]:
    """A group for each point, by its bearing from the middle."""
    bearing = np.arctan2(*(points - points.mean(axis=0)).T)
    return [f"Unit {rank * count // len(points) + 1}" for rank in bearing.argsort().argsort()]


def forks() -> None:
    header("figure", "leaders", "plain", "10 forks", "5 groups", "both", "worst ratio", "faults")
    for figure, drawing in list(_drawings().items())[:2]:
        points = _points_on(drawing, 50)
        for name, shape in SHAPES.items():
            runs = [
                command(
                    drawing,
                    "--merge",
                    "--leaders",
                    shape,
                    table=_table(points, texts, groups),
                    tries=2,
                )
                for groups in (None, _sectors(points, 5))
                for texts in (_forked(points, 0), _forked(points, 10))
            ]
            cells = [
                f"{run.seconds:.1f} ({run.report['solve_seconds']:.1f})"
                + ("" if run.complete else f" {run.report['status']}")
                for run in runs
            ]
            worst = max(run.seconds for run in runs[1:]) / runs[0].seconds
            row(figure, name, *cells, round(worst, 1), sum(run.faults for run in runs))

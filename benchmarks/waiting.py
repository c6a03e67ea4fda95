"""How long a user waits, as a ratio to Inkscape's own PNG export of the same figure."""

from __future__ import annotations

import json
import os
import shutil
import statistics
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from artwork import _drawings, _points_on, _table
from harness import COMMAND, command, header, row, shared, timed
from lxml import etree

import install

_TRIES = 3


def _quickest(*lines: Sequence[str | Path], environment: Mapping[str, str]) -> list[float]:
    """Give the least time of each command. They take turns, so that they meet the same load."""

    def run(line: Sequence[str | Path]) -> None:
        subprocess.run(line, capture_output=True, check=True, env=environment)

    rounds = [[timed(run, line)[1] for line in lines] for _ in range(_TRIES)]
    return [min(times) for times in zip(*rounds)]


def _figures(least: int, most: int) -> Iterator[tuple[Path, int]]:
    """Give the illustrators' figures that have this many labels, each with its count."""
    if not shutil.which("inkscape"):
        print("Skipped: Inkscape is absent.")
        return
    for facts in shared("illustrators/*.json"):
        if least <= (count := len(json.loads(facts.read_text())["callouts"])) <= most:
            yield facts.with_suffix(".svg"), count


def _export(figure: Path, folder: str) -> list[str | Path]:
    return ["inkscape", figure, "-o", Path(folder, "export.png")]


def startup() -> None:
    """From the start of the command to the written file."""
    header("figure", "labels", "seconds", "Inkscape's export", "ratio")
    ratios = []
    for figure, count in _figures(12, 26):
        with tempfile.TemporaryDirectory() as folder:
            ours = [*COMMAND, "run", str(figure), "-o", f"{folder}/out.svg"]
            seconds, export = _quickest(ours, _export(figure, folder), environment=os.environ)
        ratios.append(seconds / export)
        row(figure.stem, count, round(seconds, 2), round(export, 2), round(ratios[-1], 1))
    if ratios:
        row("geometric mean", "", "", "", f"**{statistics.geometric_mean(ratios):.1f}**")


def _with_one_label_retyped(svg: bytes) -> bytes:
    root = etree.fromstring(svg, etree.XMLParser(huge_tree=True))
    words = root.xpath("//*[contains(@class, 'bl-label')]//text()[normalize-space()]")
    first = next(word for word in words if word.is_text)
    first.getparent().text = f"New {first}"
    return etree.tostring(root)


def _menu_environment(folder: str) -> dict[str, str]:
    """Give what Inkscape gives its extensions. The log and the bytecode go to the folder."""
    data = subprocess.check_output(["inkscape", "--system-data-directory"], text=True).strip()
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    return {**kept, "PYTHONPATH": f"{data}/extensions", "XDG_STATE_HOME": folder}


def redraw() -> None:
    """After one label is retyped: the command, and the menu's script under Inkscape's Python."""
    header(
        "figure", "labels", "Inkscape's export", "command, ratio", "menu, ratio", "no edit, ratio"
    )
    python = shutil.which("python3", path=os.defpath) or "python3"
    for figure, count in _figures(22, 26):
        with tempfile.TemporaryDirectory() as folder:
            done, edited = Path(folder, "done.svg"), Path(folder, "edited.svg")
            subprocess.run([*COMMAND, "run", figure, "-o", done], capture_output=True, check=True)
            edited.write_bytes(_with_one_label_retyped(done.read_bytes()))
            ours = [*COMMAND, "run", str(edited), "-o", f"{folder}/out.svg"]
            export, by_command = _quickest(_export(edited, folder), ours, environment=os.environ)
            script = install.install(Path(folder)) / "bl_redraw.py"
            by_menu = _quickest(
                [python, script, edited],
                [python, script, done],
                environment=_menu_environment(folder),
            )
        ratios = (round(seconds / export, 1) for seconds in (by_command, *by_menu))
        row(figure.stem, count, round(export, 2), *ratios)


def hundred() -> None:
    """100 labels on real artwork, from start to file."""
    header("figure", "labelled", "faults", "seconds", "engine seconds", "MB", "renderer's MB")
    for name, drawing in _drawings().items():
        table = _table(_points_on(drawing, 100), list(range(100)))
        run = command(drawing, table=table, tries=_TRIES)
        times = round(run.seconds, 1), round(run.report["solve_seconds"], 1)
        row(name, run.report["labelled"], run.faults, *times, run.megabytes, run.renderer_megabytes)

"""Photographs and screenshots, made from seeded noise and shapes."""

from __future__ import annotations

import io
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from harness import COMMAND, command, header, row, timed
from PIL import Image, ImageDraw

_WORDS = ("Save", "Open file", "Search", "Settings", "New folder", "Share", "Sort order", "Help")


def _photograph() -> Image.Image:
    """Make 24 megapixels: a detailed subject on a calm background, with a camera's grain."""
    random = np.random.default_rng(0)
    size = (6000, 4000)
    calm, busy = (
        Image.fromarray(random.integers(low, high, (*cells, 3), np.uint8)).resize(size)
        for cells, low, high in (((3, 4), 130, 200), ((200, 300), 0, 255))
    )
    subject = Image.new("L", size)
    ImageDraw.Draw(subject).ellipse((1200, 600, 4800, 3400), fill=255)
    pixels = np.asarray(Image.composite(busy, calm, subject))
    return Image.fromarray(pixels ^ random.integers(0, 8, pixels.shape, np.uint8))


def photograph() -> None:
    """A 24-megapixel photograph with 20 labels, from start to file."""
    header("format", "file, MB", "labelled", "faults", "seconds", "MB", "renderer's MB")
    points = np.random.default_rng(1).uniform((1800, 1100), (4200, 2900), (20, 2))
    rows = [f"{x:.0f},{y:.0f},Part {number}" for number, (x, y) in enumerate(points, 1)]
    picture = _photograph()
    for format in ("JPEG", "PNG"):
        picture.save(file := io.BytesIO(), format, quality=92, compress_level=1)
        run = command(file.getvalue(), table="\n".join(["x,y,label", *rows]), tries=2)
        counts = round(file.tell() / 1e6), run.report["labelled"], run.faults
        row(format, *counts, round(run.seconds, 1), run.megabytes, run.renderer_megabytes)


def screenshot(seed: int) -> tuple[Image.Image, str]:
    """Make a window of 1280 by 800 pixels, and a table with six of its buttons as regions."""
    random = np.random.default_rng(seed)
    picture = Image.new("RGB", (1280, 800), "#f6f7f9")
    pen = ImageDraw.Draw(picture)
    pen.rectangle((0, 0, 1280, 56), fill="#24324a")
    pen.rectangle((0, 57, 220, 800), fill="#e3e7ee")
    for top in range(330, 760, 26):
        pen.text((260, top), " ".join(random.choice(_WORDS, random.integers(4, 16))), "#333")
    corners = [
        *((left, 12) for left in range(260, 1160, 150)),
        *((50, top) for top in range(90, 700, 70)),
        *((left, top) for left in range(300, 1100, 260) for top in (120, 230)),
    ]
    for left, top in corners:
        pen.rounded_rectangle((left, top, left + 110, top + 32), 5, "white", "#8892a4")
        pen.text((left + 12, top + 10), str(random.choice(_WORDS)), "#222")
    chosen = zip(random.permutation(corners)[:6], random.permutation(_WORDS))
    rows = [f"{left},{top},{left + 110},{top + 32},{word}" for (left, top), word in chosen]
    return picture, "\n".join(["left,top,right,bottom,label", *rows])


def screenshots(count: int = 200) -> None:
    """A batch of screenshots on two cores, each with its own table."""
    header("screenshots", "output", "complete", "with warnings", "seconds")
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(count):
            picture, table = screenshot(seed)
            picture.save(Path(folder, f"{seed}.png"))
            Path(folder, f"{seed}.csv").write_text(table, "utf-8")
        for format in ("svg", "png"):
            line = [*COMMAND, "run", f"{folder}/*.png", "--points", "{stem}.csv", "--jobs", "2"]
            line += ["--preset", "screenshot", "--format", format, "--report", "-"]
            ran, seconds = timed(lambda line: subprocess.run(line, capture_output=True), line)
            reports = [json.loads(report) for report in ran.stdout.splitlines()]
            complete = sum(report["status"] in ("optimal", "feasible") for report in reports)
            warned = sum(bool(report["warnings"]) for report in reports)
            row(count, format.upper(), complete, warned, round(seconds, 1))

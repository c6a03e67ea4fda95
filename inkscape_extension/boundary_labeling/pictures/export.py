"""Pictures out: a labelled drawing as PNG, or as PDF with text that can be searched and copied.

A renderer is shown the same safe copy as when the artwork is seen, so it opens no link.
"""

from __future__ import annotations

import math
import shutil
import tempfile
from functools import reduce
from pathlib import Path

from lxml import etree

from .. import limits
from ..errors import InputError
from ..svg import paper, programs
from ..svg.copies import Copy
from ..svg.document import INKSCAPE, SODIPODI, SVG, Document, Element, describe, tag
from ..svg.page import sheet_attributes, view_box_of
from ..svg.picture import Grid
from ..svg.plane import Box
from ..svg.render import Renderer
from ..svg.tree import Drawing
from .right_to_left import without_direction

#: Compressing a photograph is slow, so a large one gets this much more time.
_SECONDS_PER_MEGAPIXEL = 2
_NO_PNG = (
    "A PNG file cannot be made on this computer. Install Inkscape, or run: pip install resvg-py"
)
_NO_PDF = (
    "A PDF file cannot be made on this computer. Install Inkscape, or rsvg-convert (the package "
    "librsvg2-bin on Debian and Ubuntu, or librsvg in Homebrew). Or write PNG or SVG."
)
_NO_HTML = (
    "The figure has HTML text (foreignObject), which only a browser can draw. It is missing from "
    "the {} file. Use the SVG file, or export the figure again with plain SVG text."
)


def export(
    svg: bytes, format: str, width: int | None = None, estimate_text: bool = False
) -> tuple[bytes, list[str]]:
    """Return the drawing as a "png" or "pdf" file, and any warnings.

    `width` is in px. Without it, the figure keeps its own size. Inkscape is not started with
    `estimate_text` if another program can do the work. Raises InputError if nothing can.
    """
    drawing = Drawing(Document(svg))
    copy = Copy(drawing)
    for image, cause in copy.boxed.items():
        raise InputError(f"The picture {describe(image)} cannot be exported: {cause}.")
    make = _png if format == "png" else _pdf
    has_html = drawing.document.root.find(".//{*}foreignObject") is not None
    return make(drawing, copy, width, estimate_text), [_NO_HTML.format(format.upper())] * has_html


def _png(drawing: Drawing, copy: Copy, width: int | None, estimate_text: bool) -> bytes:
    """All pages are in the one picture, as they lie in the drawing."""
    grid = _pixel_grid(reduce(Box.joined, drawing.page.boxes), drawing.page.px, width)
    limits.enforce(
        grid.columns * grid.rows,
        limits.IMAGE_PIXELS,
        f"The PNG file would have too many pixels ({grid.columns:,} by {grid.rows:,})",
        "Give a smaller --width.",
    )
    seconds = limits.RENDER_SECONDS + _SECONDS_PER_MEGAPIXEL * grid.columns * grid.rows // 10**6
    renderer = Renderer(programs.inkscape_for(estimate_text), seconds=seconds)
    if not renderer.inkscape and not renderer.resvg:
        raise InputError(_NO_PNG)
    shot = etree.tostring(_on_paper(drawing, copy, grid))
    files = renderer.png_files([shot if renderer.inkscape else without_direction(shot)])
    if files is None:
        causes = " ".join(renderer.warnings)
        raise InputError(f"The PNG file could not be made. Try a smaller --width. {causes}")
    return files[0]


def _pixel_grid(page: Box, one_px: float, width: int | None) -> Grid:
    """At the figure's own size, the grid starts on a whole px, so that screenshots stay sharp."""
    if width is None:
        pixel = one_px
        left, top = (math.floor(side / pixel + 1e-6) * pixel for side in (page.left, page.top))
    else:
        pixel, left, top = page.width / width, page.left, page.top
    columns, rows = (
        max(1, math.ceil(length / pixel - 1e-3))
        for length in (page.right - left, page.bottom - top)
    )
    return Grid(Box.sized(left, top, columns * pixel, rows * pixel), columns, rows)


def _on_paper(drawing: Drawing, copy: Copy, grid: Grid, paper_box: Box | None = None) -> Element:
    """The labels' colours were chosen for the paper, so the paper is drawn too."""
    top = etree.fromstring(copy.shot(grid), etree.XMLParser(huge_tree=True))
    box = (paper_box or grid.box).grown(grid.box.size / 100)
    color = "#{:02x}{:02x}{:02x}".format(*paper.page_color(drawing))
    # As a path with its own style, the paper escapes the drawing's rules for rectangles.
    outline = f"M{box.left},{box.top}H{box.right}V{box.bottom}H{box.left}z"
    top.insert(0, etree.Element(f"{{{SVG}}}path", d=outline, style=f"fill:{color};stroke:none"))
    return top


def _pdf(drawing: Drawing, copy: Copy, width: int | None, estimate_text: bool) -> bytes:
    pages = drawing.page.boxes
    scale = width / pages[0].width if width else 1 / drawing.page.px

    def page_file(page: Box) -> Element:
        top = _on_paper(drawing, copy, Grid(page, 1, 1), reduce(Box.joined, pages))
        top.attrib.update({"width": repr(page.width * scale), "height": repr(page.height * scale)})
        return top

    inkscape, rsvg = programs.find_inkscape(), shutil.which("rsvg-convert")
    if inkscape and not (estimate_text and rsvg):
        command = [inkscape, "--export-filename=out.pdf"]
        files = [_with_pages(page_file(pages[0]), pages)]
        return _convert(command, files, programs.inkscape_shell(inkscape).folder)
    if rsvg:
        command = [rsvg, "--unlimited", "--format=pdf", "--output=out.pdf"]
        return _convert(command, [page_file(page) for page in pages], None)
    raise InputError(_NO_PDF)


def _with_pages(top: Element, pages: list[Box]) -> Element:
    """Give Inkscape the pages as its own, each of which it turns into a page of the PDF."""
    if len(pages) == 1:
        return top
    # Its pages start at the origin, and it cuts off an inner <svg> at the first page's edge.
    to_origin = -pages[0].left, -pages[0].top
    top.set("viewBox", view_box_of(pages[0].moved(*to_origin)))
    for child in top:
        child.tag = f"{{{SVG}}}g" if tag(child) == "svg" else child.tag
        child.set("transform", "translate({},{})".format(*to_origin))
    view = etree.SubElement(top, SODIPODI + "namedview")
    for page in pages:
        sheet = etree.SubElement(view, INKSCAPE + "page")
        sheet.attrib.update(sheet_attributes(sheet, page.moved(*to_origin)))
    return top


def _convert(command: list[str], drawings: list[Element], scratch: str | None) -> bytes:
    """Run a command that writes out.pdf, on files that hold these drawings."""
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        names = [f"{number}.svg" for number in range(len(drawings))]
        for name, drawing in zip(names, drawings):
            Path(folder, name).write_bytes(etree.tostring(drawing))
        try:
            programs.run_once([*command, *names], folder, limits.RENDER_SECONDS)
            if not Path(folder, "out.pdf").exists():
                raise programs.RenderError("it wrote no file")
        except (programs.RenderError, OSError) as error:
            raise InputError(
                f"The PDF file could not be made, because {command[0]} failed: {error}. "
                "Write SVG or PNG instead."
            ) from None
        return Path(folder, "out.pdf").read_bytes()

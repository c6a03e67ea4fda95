"""Refuse a malformed problem, in words that name the object and the cause."""

from __future__ import annotations

import math

import numpy as np

from .explain import name_of as name_of
from .model import SIDES, Artwork, Frame, Problem, ProblemError, Size

MAX_SITES = 2_000
MAX_PORTS = 6_000
MAX_OBSTACLES = 50_000

_CHOICES = {
    "leaders": ("auto", "po", "opo", "straight", "diagonal"),
    "minimize": ("length", "bends", "clutter"),
    "place": (None, "auto", "outline", "frame", "columns", "rows", "ring"),
    "solver": ("auto", "two-sided", "outerstring"),
}


def validate(problem: Problem) -> None:
    _check_settings(problem)
    if not _is_box(problem.frame):
        raise ProblemError("The frame needs a finite, positive width and height.")
    for kind, items, most in (
        ("sites", problem.sites, MAX_SITES),
        ("ports", problem.ports, MAX_PORTS),
        ("obstacles", problem.obstacles, MAX_OBSTACLES),
    ):
        if len(items) > most:
            raise ProblemError(f"One frame has {len(items):,} {kind}; the limit is {most:,}.")
    for index in range(len(problem.ports)):
        _check_port(problem, index)
    for index in range(len(problem.sites)):
        _check_site(problem, index)
    _check_pins(problem)
    if problem.artwork is not None:
        _check_artwork(problem.artwork)
    if problem.page is not None and not _is_box(problem.page):
        raise ProblemError("The page needs a finite, positive width and height.")
    for name, size in (problem.headings or {}).items():
        if not _is_size(size):
            raise ProblemError(f"The heading {name!r} has the size {size}, which is no size.")


def _finite(*values: float) -> bool:
    return all(map(math.isfinite, values))


def _is_size(size: Size) -> bool:
    return len(size) == 2 and _finite(*size) and min(size) >= 0


def _is_box(box: Frame) -> bool:
    return _finite(box.width, box.height) and min(box.width, box.height) > 0


def _check_artwork(artwork: Artwork) -> None:
    shape = np.shape(artwork.pixels)
    if len(shape) != 3 or shape[2] != 3 or 0 in shape:
        raise ProblemError(f"The artwork's pixels have the shape {shape}; use rows, columns and 3.")
    if artwork.ink is not None and np.shape(artwork.ink) != shape[:2]:
        raise ProblemError(f"The artwork's ink needs the shape of its pixels, {shape[:2]}.")
    if not _is_box(artwork.box):
        raise ProblemError("The artwork's box needs a finite, positive width and height.")
    if not all(_finite(text.width, text.height) for text in artwork.texts):
        raise ProblemError("One of the artwork's texts has a box that is not finite.")


def _check_settings(problem: Problem) -> None:
    for field, choices in _CHOICES.items():
        if (value := getattr(problem, field)) not in choices:
            raise ProblemError(
                f"{field} is {value!r}; use one of {', '.join(filter(None, choices))}."
            )
    for what, length in (("gap", problem.gap), ("line width", problem.line_width)):
        if not _finite(length) or length < 0:
            raise ProblemError(f"The {what} is {length}; use a finite length of 0 or more.")
    if not set(problem.sides) <= set(SIDES):
        raise ProblemError(f"sides is {problem.sides!r}; use some of {SIDES}.")
    for field in ("effort", "time_limit", "em"):
        value = getattr(problem, field)
        if value is not None and not (_finite(value) and value > 0):
            raise ProblemError(f"{field} is {value}; use a finite, positive number.")


def _check_port(problem: Problem, index: int) -> None:
    port, frame, name = problem.ports[index], problem.frame, name_of(problem.ports, index)
    if port.side not in SIDES:
        raise ProblemError(f"Port {name} is on side {port.side!r}; use one of {', '.join(SIDES)}.")
    low, high = (frame.top, frame.bottom) if port.side in SIDES[:2] else (frame.left, frame.right)
    for value in (port.position, port.position if port.end is None else port.end):
        if not low <= value <= high:
            raise ProblemError(
                f"Port {name} is at {value:g}, off the {port.side} side, "
                f"which runs from {low:g} to {high:g}."
            )


def _check_site(problem: Problem, index: int) -> None:
    site, frame, name = problem.sites[index], problem.frame, name_of(problem.sites, index)
    if not (frame.left < site.x < frame.right and frame.top < site.y < frame.bottom):
        raise ProblemError(
            f"Site {name} at ({site.x:g}, {site.y:g}) is not strictly inside the frame. "
            "Move the site, or enlarge the frame."
        )
    if not site.sides or not set(site.sides) <= set(SIDES):
        raise ProblemError(f"Site {name} is held to {site.sides!r}; use some of {SIDES}.")
    for size in (*site.wraps, site.label or (0, 0)):
        if not _is_size(size):
            raise ProblemError(f"Site {name} has a label of size {size}, which is no size.")
    if not (
        _finite(site.radius, *(value for spot in site.spots for value in spot)) and site.radius >= 0
    ):
        raise ProblemError(f"Site {name} needs finite spots, and a finite radius of 0 or more.")
    if site.pinned is not None and not _finite(site.pinned.width, site.pinned.height):
        raise ProblemError(f"Site {name} has its label pinned to a box that is not finite.")


def _check_pins(problem: Problem) -> None:
    holder: dict[int, str] = {}
    for index, site in enumerate(problem.sites):
        if site.port is None:
            continue
        name = name_of(problem.sites, index)
        if not 0 <= site.port < len(problem.ports):
            raise ProblemError(f"Site {name} is pinned to port #{site.port}, which does not exist.")
        port, port_name = problem.ports[site.port], name_of(problem.ports, site.port)
        if port.side not in site.sides:
            raise ProblemError(
                f"Site {name} is pinned to port {port_name} on the {port.side} side, "
                "but held to another side. Release one of the two."
            )
        if site.port in holder and not port.shared and not site.fork:
            raise ProblemError(
                f"Sites {holder[site.port]} and {name} are both pinned to port {port_name}. "
                "Unpin one of them."
            )
        holder[site.port] = name

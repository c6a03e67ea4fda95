"""What is kept of a layout's look: scores, the places of its labels, and a picture."""

import math
from dataclasses import astuple

import numpy as np
from PIL import Image, ImageDraw
from shapely import LineString, Point

#: A label or a bend has moved if it is this many ems from where it was.
NOTICED = 0.05


def scores(problem, solution):
    """Each is a share of the leaders, but for the length, which is their mean in ems."""
    leaders, em = solution.leaders, problem.em
    lines = [LineString(np.divide(leader.points, em)) for leader in leaders]
    square = [np.abs(np.diff(line.coords, axis=0)).min() < 1e-6 for line in lines]
    near = sum(
        line.distance(Point(other.coords[0]))
        < min(0.6, 0.95 * math.dist(line.coords[0], other.coords[0]))
        for line in lines
        for other in lines
    )
    counts = {
        "plain": sum(is_square and x.bends == 0 for is_square, x in zip(square, leaders)),
        "hooks": sum(x.bends > 0 and math.dist(*x.points[:2]) < 1.5 * em for x in leaders),
        "runs": len(
            {(x.side, round(4 * x.points[-1][x.side in ("top", "bottom")] / em)) for x in leaders}
        ),
        "near": near,
        "length": sum(line.length for line in lines),
    }
    return {name: round(float(count) / len(leaders), 3) for name, count in counts.items()}


def portrait(problem, solution):
    shapes = [
        [*np.ravel(x.points), *(astuple(x.label) if x.label else ())] for x in solution.leaders
    ]
    return {
        "place": solution.place,
        "scores": scores(problem, solution) if shapes else {},
        "ems": [np.round(np.divide(shape, problem.em), 2).tolist() for shape in shapes],
    }


def moved_sites(before, after):
    if len(before["ems"]) != len(after["ems"]):
        return list(range(len(before["ems"])))
    pairs = enumerate(zip(before["ems"], after["ems"]))
    return [
        k for k, (a, b) in pairs if len(a) != len(b) or np.abs(np.subtract(a, b)).max() > NOTICED
    ]


def picture(problem, solution, size=560):
    """Draw the artwork with the leaders, and a grey bar for each label and heading."""
    art, em = problem.artwork, problem.em
    boxes = [x.label for x in solution.leaders if x.label] + [x.box for x in solution.headings]
    corners = np.reshape([astuple(box) for box in (problem.frame, *boxes)], (-1, 2))
    low, high = corners.min(axis=0) - em, corners.max(axis=0) + em
    scale = 2 * size / (high - low).max()

    def pixels(points):
        return [
            tuple(point)
            for point in ((np.reshape(points, (-1, 2)) - low) * scale).round().astype(int).tolist()
        ]

    image = Image.new("RGB", pixels(high)[0], "white")
    (left, top), (right, bottom) = pixels(astuple(art.box))
    artwork = Image.fromarray(np.ascontiguousarray(art.pixels, dtype=np.uint8))
    image.paste(artwork.resize((right - left, bottom - top)), (left, top))
    pen = ImageDraw.Draw(image)
    for box in boxes:
        pen.rectangle(
            pixels(np.add(astuple(box), np.array([0.3, 0.15, -0.3, -0.15]) * em)), fill="#999"
        )
    for leader in solution.leaders:
        pen.line(pixels(leader.points), fill="#0040d0", width=3)
        ((x, y),) = pixels(leader.points[0])
        pen.ellipse((x - 4, y - 4, x + 4, y + 4), fill="#0040d0")
    return image.reduce(2).quantize(32, Image.Quantize.FASTOCTREE)


def side_by_side(before, after):
    sheet = Image.new(
        "RGB", (before.width + after.width + 20, max(before.height, after.height) + 20), "white"
    )
    for title, image, left in (("before", before, 0), ("after", after, before.width + 20)):
        sheet.paste(image, (left, 20))
        ImageDraw.Draw(sheet).text((left + 4, 4), title, "red")
    return sheet

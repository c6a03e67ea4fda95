"""Judging a labelled plot by what matplotlib draws, with nothing from the adapter or the engine."""

import itertools

import numpy as np
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text


def new_figure(**properties):
    figure = Figure(**{"figsize": (5, 3.6), "dpi": 100, **properties})
    FigureCanvasAgg(figure)
    return figure


def new_axes(**properties):
    return new_figure().add_subplot(**properties)


def cloud(count, seed=0):
    """Return the x, y and names of scattered points."""
    x, y = np.random.default_rng(seed).normal(size=(2, count))
    return x, y, [f"Item {index}" for index in range(count)]


def pixels(figure):
    """Return the colours of the drawn figure, with the bottom row first."""
    figure.canvas.draw()
    return np.array(figure.canvas.buffer_rgba())[::-1, :, :3].astype(int)


def box_of(label):
    label.update_positions(label.figure.canvas.get_renderer())
    return shapely.box(*Text.get_window_extent(label).extents)


def leader_of(label):
    if label.arrow_patch is not None:
        return shapely.LineString(label.arrow_patch.get_path().vertices)
    return None


def point_of(label):
    ax, (x, y) = label.axes, label.xy
    numbers = [np.asarray(each).item() for each in (ax.convert_xunits(x), ax.convert_yunits(y))]
    return shapely.Point(ax.transData.transform(numbers))


def ems_from_point(label):
    return box_of(label).distance(point_of(label)) / (label.get_fontsize() * label.figure.dpi / 72)


def under(labels):
    """Return for each label the colours that the figure has there without the labels."""
    figure = labels[0].figure.figure
    figure.canvas.draw()
    boxes = [np.rint(box_of(label).bounds).astype(int) for label in labels]
    for label in labels:
        label.set_visible(False)
    bare = pixels(figure)
    for label in labels:
        label.set_visible(True)
    figure.canvas.draw()
    return [bare[bottom:top, left:right].reshape(-1, 3) for left, bottom, right, top in boxes]


def faults(labels, inside=True, plain_ground=True):
    """Return a sentence for each thing that is wrong with these labels as they are drawn."""
    found = [f"{label.get_text()} is hidden" for label in labels if not label.get_visible()]
    for label, colors in zip(labels, under(labels)):
        name, leader = label.get_text(), leader_of(label)
        if plain_ground and np.ptp(colors, axis=0).max() > 12:
            found.append(f"{name} covers something")
        if inside and not shapely.box(*label.axes.bbox.extents).contains(box_of(label)):
            found.append(f"{name} leaves the Axes")
        if leader is None and ems_from_point(label) > 1.5:
            found.append(f"{name} is far from its point, with no leader")
        if leader is not None:
            start, end = map(shapely.Point, (leader.coords[0], leader.coords[-1]))
            em = label.get_fontsize() * label.figure.dpi / 72
            if start.distance(box_of(label)) > 0.8 * em or end.distance(point_of(label)) > em:
                found.append(f"The leader of {name} does not join it to its point")
    for one, other in itertools.permutations(labels, 2):
        names = f"{one.get_text()} and {other.get_text()}"
        if box_of(one).intersects(box_of(other)):
            found.append(f"{names} overlap")
        if shapely.intersects(leader_of(one), [box_of(other), leader_of(other)]).any():
            found.append(f"{names} cross")
    return found

"""Five plots to label, with made-up data from fixed seeds."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from bl_engine.arrays import Floats

_COUNTRIES = (
    "Norway,Chile,Kenya,Japan,Brazil,Canada,India,Spain,Egypt,Peru,Vietnam,Poland,Mexico,Ghana,"
    "Sweden,Italy,Nepal,Germany,Morocco,Australia,South Korea,New Zealand,Portugal,Indonesia,"
    "Argentina,Ireland,Greece,Thailand,Colombia,United Kingdom"
).split(",")


@dataclass(frozen=True)
class Plot:
    """An Axes with the points to label, and its data for the libraries that cannot see it."""

    ax: Any
    x: Floats
    y: Floats
    texts: list[str]
    font_size: float
    #: All the dots, as rows of x and y, and all the lines, each likewise.
    dots: Floats
    lines: list[Floats] = field(default_factory=list)
    #: The side of its point on which a careful user would ask for a label, if any.
    side: str | None = None


def _axes(**properties: object) -> Any:
    figure = Figure((7, 5), dpi=100)
    FigureCanvasAgg(figure)
    figure.subplots_adjust(0.1, 0.11, 0.97, 0.96)
    return figure.add_subplot(**properties)


def volcano(count: int, seed: int = 0) -> Plot:
    random = np.random.default_rng(seed)
    x = random.normal(0, 1.2, 2000)
    y = np.abs(x) * random.gamma(3, 0.7, len(x)) + random.exponential(0.25, len(x))
    ax = _axes(xlabel="log$_2$ fold change", ylabel="$-$log$_{10}$ p", xlim=(-6, 6))
    chosen = np.argsort(-y)[:count]
    rest = np.setdiff1d(np.arange(len(x)), chosen)
    ax.scatter(x[rest], y[rest], s=7, color="#b8b8b8", linewidths=0, label="other")
    for name, color, sign in (("down", "tab:blue", -1), ("up", "tab:red", 1)):
        own = chosen[np.sign(x[chosen]) == sign]
        ax.scatter(x[own], y[own], s=16, color=color, linewidths=0, label=name)
    ax.axhline(2, color="black", linestyle="--", linewidth=0.6)
    ax.legend(loc="upper center", fontsize=8)
    letters = list("ABCDEFGHKLMNPRSTX")
    texts = [
        "".join(random.choice(letters, random.integers(3, 5))) + str(random.integers(1, 13))
        for _ in chosen
    ]
    threshold = np.array([[-6.0, 2], [6, 2]])
    return Plot(ax, x[chosen], y[chosen], texts, 8, np.column_stack([x, y]), [threshold])


def scatter(seed: int = 0) -> Plot:
    random = np.random.default_rng(seed)
    x = random.normal(50, 15, len(_COUNTRIES))
    y = 0.6 * x + random.normal(20, 6, len(x))
    ax = _axes(xlabel="Index in the first year", ylabel="Index in the last year")
    ax.scatter(x, y, s=30)
    ends = np.array([x.min(), x.max()])
    trend = np.column_stack([ends, np.polyval(np.polyfit(x, y, 1), ends)])
    ax.plot(*trend.T, color="tab:orange", linewidth=1.2)
    ax.margins(0.1)
    return Plot(ax, x, y, list(_COUNTRIES), 9, np.column_stack([x, y]), [trend])


def line_ends(seed: int = 0) -> Plot:
    random = np.random.default_rng(seed)
    years = np.arange(1990.0, 2025)
    walks = 100 + random.normal(0.3, 1.6, (12, len(years))).cumsum(axis=1)
    ax = _axes(xlabel="Year", ylabel="Index", xlim=(1990, 2031))
    ax.plot(years, walks.T, linewidth=1.3)
    x, y = np.full(len(walks), years[-1]), walks[:, -1]
    lines = [np.column_stack([years, walk]) for walk in walks]
    return Plot(ax, x, y, _COUNTRIES[: len(walks)], 9, np.column_stack([x, y]), lines, "right")


def spectrum(seed: int = 0) -> Plot:
    random = np.random.default_rng(seed)
    x = np.sort(random.choice(np.arange(50, 450, 2), 70, replace=False)) + random.random(70) / 3
    y = random.exponential(1, len(x)) ** 1.3
    y *= 100 / y.max()
    ax = _axes(xlabel="m/z", ylabel="Relative intensity", ylim=(0, 112))
    ax.vlines(x, 0, y, linewidth=1.2)
    chosen = np.sort(np.argsort(-y)[:20])
    sticks = [np.array([[at, 0], [at, height]]) for at, height in zip(x, y)]
    texts = [f"{at:.2f}" for at in x[chosen]]
    return Plot(ax, x[chosen], y[chosen], texts, 8, np.column_stack([x, y]), sticks, "top")


PLOTS: dict[str, Callable[..., Plot]] = {
    "volcano-25": partial(volcano, 25),
    "volcano-60": partial(volcano, 60),
    "scatter": scatter,
    "line-ends": line_ends,
    "spectrum": spectrum,
}

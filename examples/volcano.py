"""Labels the strongest hits of a volcano plot, and writes docs/images/volcano.png.

The data and the names of the genes are made up.
"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from boundary_labeling.matplotlib import callouts

random = np.random.default_rng(7)
change = random.normal(0, 1.2, 2500)
significance = np.abs(change) * random.gamma(3, 0.7, 2500) + random.exponential(0.25, 2500)
stems = "Arv Bex Cdl Dorm Elv Fyr Gat Hol Lum Nor".split()
genes = random.permutation([f"{stem}{number}" for stem in stems for number in range(1, 20)])

figure, ax = plt.subplots(figsize=(7, 4.8), layout="constrained")
is_hit = (significance > 5) & (np.abs(change) > 1)
for name, color, chosen in (
    ("Unchanged", "#bdbdbd", ~is_hit),
    ("Down", "#2166ac", is_hit & (change < 0)),
    ("Up", "#b2182b", is_hit & (change > 0)),
):
    ax.scatter(change[chosen], significance[chosen], s=10, color=color, linewidths=0, label=name)
ax.axhline(5, color="grey", linestyle="--", linewidth=0.6)
ax.set(xlabel=r"$\log_2$ fold change", ylabel=r"$-\log_{10} p$", xlim=(-5.5, 5.5))
ax.legend(loc="lower right", fontsize=8)

top = np.argsort(-significance)[:30]
callouts(ax, change[top], significance[top], genes[:30], fontsize=8, fontstyle="italic")

if __name__ == "__main__":
    figure.savefig(Path(__file__).resolve().parents[1] / "docs/images/volcano.png", dpi=130)

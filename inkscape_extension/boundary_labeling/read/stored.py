"""What the output remembers: its options, and each leader as the engine gave it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from bl_engine import Leader

from ..options import STORED, Options
from ..store import format1, output
from ..store import options as stored_options
from ..store.leaders import LAYOUT, decode_layout, traces
from ..store.options import spell
from ..svg.document import Document
from ..svg.tree import Drawing

#: A change to any other option lays the figure out anew.
_COSMETIC = {
    *("color", "site_color", "text_color", "site_text_color", "dashes", "tip", "halo", "rounded"),
    *("hide_guides", "estimate_text", "time_limit", "order", "start", "step", "legend", "preset"),
}


@dataclass(frozen=True)
class Memory:
    options: Options = field(default_factory=Options)
    #: By their sites' ids. Any that was moved or reshaped since is left out.
    leaders: dict[str, Leader] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    def keeps_numbers(self, options: Options) -> bool:
        """Numbers that were kept outlast a spell as text labels, unless an order is chosen."""
        before, now = self.options.settled(), options.settled()
        if now.numbered or "order" in now.given:
            return now.order == "keep"
        return before.order == "keep" or not before.numbered

    def leaders_for(self, options: Options) -> dict[str, Leader]:
        """There are none if these options ask for another layout."""
        before, now = self.options.settled(), options.settled()
        same = all(
            spell(getattr(before, name)) == spell(getattr(now, name))
            for name in STORED.keys() - _COSMETIC
        )
        return self.leaders if same and not options.fresh else {}


def recall(document: Document, changes: Options | None = None) -> Memory:
    """From the output that is still in the document. With `changes`, it is about to be redrawn."""
    layer = next(iter(output.layers(document)), None)
    if layer is None:
        return Memory()
    drawing = Drawing(document)
    if output.original_format(document) == 1:
        shown = stored_options.join(format1.options_shown(drawing, layer))
        options, unknown = stored_options.decode(shown)
        if changes is not None and not changes.fresh:
            format1.keep_type(drawing, layer, changes)
            format1.keep_legend_under(layer)
        leaders = format1.leaders_shown(drawing)
    else:
        options, unknown = output.options_of(layer)
        leaders = {
            trace.site: leader
            for trace in traces(drawing)
            if (leader := decode_layout(trace.element.get(LAYOUT, "")))
            and math.dist(leader.points[-1], trace.end) <= 1e-4 * drawing.page.box.size
        }
    warnings = (
        f"The figure's stored setting {name[:40]!r} is not understood, and was dropped."
        for name in unknown
    )
    return Memory(options, leaders, tuple(warnings))


def read(document: Document) -> Options:
    """The options that drew the figure."""
    return recall(document).options

"""Leaders that the user shaped for one kind of label. They wait while another kind is shown."""

from __future__ import annotations

from ..options import Options
from ..store.lines import Line
from .figure import Marker
from .origins import Origin


def kind_of_label(options: Options) -> str:
    """Numbers are one kind, in balloons or not, since the same texts show them."""
    settled = options.settled()
    return "numbers" if settled.numbered else settled.labels


def waiting_routes(site: Marker, origin: Origin) -> dict[str, Line]:
    """Return the site's waiting routes by their kinds of label, moved along with the figure."""
    lines = {kind: Line.parse(path) for kind, path in origin.records[site].waiting_paths.items()}
    return {kind: line.mapped(origin.motion) for kind, line in lines.items() if line}

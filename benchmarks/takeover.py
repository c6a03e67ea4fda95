"""How the time to take over drawn callouts grows with their number."""

from __future__ import annotations

from harness import header, row, timed

from boundary_labeling.edit.actions import edit
from boundary_labeling.svg.document import Document


def _drawn_callouts(count: int) -> Document:
    tops = range(0, 30 * count, 30)
    parts = (f'<rect x="100" y="{y}" width="200" height="28" fill="#cde"/>' for y in tops)
    callouts = (
        f'<path d="M400 {y + 14}H250" stroke="#000"/><text x="404" y="{y + 18}">Part {y}</text>'
        for y in tops
    )
    page = f'xmlns="http://www.w3.org/2000/svg" width="600" height="{30 * count}"'
    return Document(f"<svg {page}>{''.join([*parts, *callouts])}</svg>".encode())


def takeover() -> None:
    """Select All and take over. The first run only starts the renderer, and is not shown."""
    header("callouts", "seconds", "milliseconds each")
    for count in (3, 30, 100, 300, 1000):
        document = _drawn_callouts(count)
        _, seconds = timed(edit, document, "callouts", list(document.root))
        assert len(document.with_class("bl-site")) == count
        if count > 3:
            row(count, seconds, 1000 * seconds / count)

"""The size of a text, estimated without any font."""

from __future__ import annotations

import unicodedata

#: Above the baseline, the height at which a leader meets a line of text, in ems.
MIDDLE = 0.33

# Advances in ems, no narrower than in DejaVu Sans, the widest of the common fonts.
_ADVANCES = {
    char: advance
    for advance, chars in {
        0.3: "'Iijl",
        0.35: " ,./:;\\|",
        0.45: "()-[]ft!r",
        0.55: '"*J`csz',
        0.6: "?L_kvxy",
        0.65: "$0123456789FTabdeghnopqu{}",
        0.7: "ABEKPSVXYZ",
        0.8: "CNRU&DGHOQ",
        0.9: "#+<=>^w~M",
        1.0: "%Wm@",
    }.items()
    for char in chars
}


def advance(text: str) -> float:
    """Return a generous estimate of the width of one line, in ems."""
    total = 0.0
    for char in unicodedata.normalize("NFD", text):
        if char in _ADVANCES:
            total += _ADVANCES[char]
        elif unicodedata.category(char) not in ("Mn", "Cf"):
            wide = unicodedata.east_asian_width(char) in "WF"
            total += 1.3 if ord(char) > 0xFFFF else 1.1 if wide or char.isupper() else 0.95
    return total

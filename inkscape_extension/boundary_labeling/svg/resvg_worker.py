"""A script that draws SVG files to PNG files with resvg, for as long as it is sent requests.

Each line of its input names files without their ".svg", and it answers "done". It is a process
of its own because nothing else can stop resvg when its time or memory is up.
"""

import contextlib
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

_FAMILIES = re.compile(r'(font-family(?:="|:))([^;"}!<&]+)')
_DEFAULT = "sans-serif"
#: The most lists of families that fontconfig is asked about for one drawing.
_MOST_LISTS = 16
_MEMORY = 4 * 2**30

#: For each list of families, the font that fontconfig has chosen.
_chosen_fonts: dict[str, str] = {}


def _choose_fonts(svg: str) -> dict[str, str]:
    """Find the font that Inkscape takes for each list of families. resvg needs exact names."""
    if "<text" not in svg or not shutil.which("fc-match"):
        return {}
    named = (match[2] for match in _FAMILIES.finditer(svg))
    lists = list(dict.fromkeys([_DEFAULT, *named]))[:_MOST_LISTS]
    lookups = {
        names: subprocess.Popen(
            ["fc-match", "-f", "%{family[0]}", "--", _pattern(names)], stdout=subprocess.PIPE
        )
        for names in lists
        if names not in _chosen_fonts
    }
    for names, lookup in lookups.items():
        _chosen_fonts[names] = lookup.communicate()[0].decode()
    return {names: _chosen_fonts[names] for names in lists}


def _pattern(names: str) -> str:
    return ",".join(re.sub("([-:])", r"\\\1", name.strip("' ")) for name in names.split(","))


def _draw(svg: str) -> bytes:
    import resvg_py

    fonts = _choose_fonts(svg)
    default = fonts.get(_DEFAULT) or "Arial"

    def with_exact_font(match: re.Match[str]) -> str:
        font = fonts.get(match[2])
        return match[1] + (f"'{font}'" if font else f"{match[2]},'{default}'")

    png = resvg_py.svg_to_bytes(
        _FAMILIES.sub(with_exact_font, svg),
        dpi=96,
        font_size=12,
        font_family=default,
        sans_serif_family=default,
        skip_system_fonts="<text" not in svg,
    )
    return bytes(png)


def main(packages: str) -> None:
    sys.path.append(packages)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError):  # A lower limit is already set.
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    for request in sys.stdin:
        for name in request.split():
            Path(f"{name}.png").write_bytes(_draw(Path(f"{name}.svg").read_text("utf-8")))
        print("done", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])

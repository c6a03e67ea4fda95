"""Have a release write files with each of its features, to hold later releases to them.

    python tests/formats/make.py 1.1.0

This takes the release from git history, or from the checkout if it has no commit in `RELEASES`
yet. For each recipe it writes NAME.svg, and NAME.removed.svg as that release's `remove` leaves
it. The files of a published release are never made again. tests/test_past_releases.py reads them.
"""

import io
import os
import re
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from lxml import etree

FORMATS = Path(__file__).resolve().parent
ROOT = FORMATS.parent.parent
RELEASES = {"1.0.0": "5d6bb61", "1.1.0": "7d2ca55", "1.2.0": None}

ARTWORK = """<g id="art">
<rect id="tank" x="150" y="70" width="110" height="150" fill="#cde" stroke="#345"/>
<circle id="pump" cx="130" cy="195" r="24" fill="#eb8" stroke="#345"/>
<rect id="lid" x="170" y="52" width="70" height="18" fill="#9ac" stroke="#345"/>
<text id="mark" x="190" y="125">H2O</text>
</g>"""
DOTS = "\n".join(
    f'<circle id="{name}" class="bl-site" cx="{x}" cy="{y}" r="2.5" fill="{fill}">'
    f"<title>{title}</title></circle>"
    for name, x, y, fill, title in (
        ("a", 185, 61, "#900", "Filler cap"),
        ("b", 240, 95, "#060", "Level gauge"),
        ("c", 125, 198, "#009", "Feed pump"),
        ("d", 235, 190, "#000", "Drain plug"),
    )
)
PLAIN_DOTS = DOTS.replace(' class="bl-site"', "")
FRAME = '<rect id="frame" x="95" y="40" width="190" height="195" fill="none" stroke="#aaa"/>'
MARKED_FRAME = FRAME.replace("<rect", '<rect class="bl-frame"')
PORTS = """<circle id="p1" cx="95" cy="75" r="2"/><circle id="p2" cx="95" cy="170" r="2"/>
<circle id="p3" cx="285" cy="100" r="2"/><path id="p4" d="M285,150V220" stroke="#aaa"/>"""
OWN_TEXTS = """<text id="ta" x="170" y="45" fill="#900" font-weight="bold">Cap</text>
<text id="tc" x="80" y="240" transform="translate(4,2)" font-style="italic">Pump</text>"""
CALLOUTS = """<g id="notes"><path id="l1" d="M330,95H240" stroke="#000"/>
<text id="t1" x="334" y="99">Gauge</text><path id="l2" d="M60,230L125,198" stroke="#c00"/>
<text id="t2" x="22" y="240">Pump</text></g>"""
TYPED = """<text id="t1" x="240" y="95">Gauge</text><text id="t2" x="125" y="198">Pump</text>
<text id="t3" x="200" y="62">Lid</text>"""
SECOND_FIGURE = """<rect class="bl-frame" x="95" y="330" width="190" height="100" fill="none"/>
<circle id="e" class="bl-site" cx="130" cy="360" r="2"><title>Inlet</title></circle>
<circle id="f" class="bl-site" cx="250" cy="400" r="2"><title>Outlet</title></circle>"""
APART = """<rect x="120" y="350" width="150" height="70" fill="#cdb" stroke="#345"/>
<circle id="e" class="bl-site" cx="135" cy="365" r="2"><title>Inlet</title></circle>
<circle id="f" class="bl-site" cx="250" cy="400" r="2"><title>Outlet</title></circle>"""
PAPER = '<rect id="paper" width="100%" height="100%" fill="#fdf6e3"/>'
PAGES = """<sodipodi:namedview><sodipodi:guide position="150,80" orientation="1,0"/>
<inkscape:page x="0" y="0" width="400" height="280"/>
<inkscape:page x="0" y="300" width="400" height="180"/></sodipodi:namedview>"""


def page(*parts, size='width="400" height="280" viewBox="0 0 400 280"'):
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" '
        'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
        'xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd" '
        f'{size} font-family="sans-serif" font-size="12">\n' + "\n".join(parts) + "\n</svg>\n"
    )


def label_of(root, site):
    (label,) = root.xpath("//*[contains(@class, 'bl-label')][@data-bl-site = $s]", s=site)
    return label


def retype(site, words):
    def step(root):
        *_, last = label_of(root, site).iter()
        last.text = words

    return step


def drag(site, dx, dy):
    def step(root):
        label = label_of(root, site)
        label.set("transform", f"translate({dx},{dy}) {label.get('transform', '')}".strip())

    return step


def reshape(site, style):
    def step(root):
        (leader,) = root.xpath("//*[contains(@class, 'bl-leader')][@data-bl-site = $s]", s=site)
        start, *_, end = re.findall(r"[-\d.]+,[-\d.]+", leader.get("d"))
        (x0, y0), (x1, y1) = (map(float, point.split(",")) for point in (start, end))
        leader.set("d", f"M {start} {(x0 + x1) / 2 + 4:g},{(y0 + y1) / 2 + 8:g} {end}")
        leader.set("style", f"{leader.get('style')};{style}")

    return step


FIGURE = page(ARTWORK, DOTS)
TALL = 'width="400" height="480" viewBox="0 0 400 480"'
TIGHT = 'width="50mm" height="52.5mm" viewBox="90 35 200 210"'

#: For each recipe: the first release that has it, a drawing, and the steps. A step is a command,
#: a table's text, which the next command may read as table.csv, or a user's edit.
RECIPES = {
    "plain": ("1.0.0", FIGURE, ["run"]),
    "styled": (
        "1.0.0",
        FIGURE,
        [
            "run --font serif --font-size 14px --text-color navy --wrap 8 --color #c00 "
            "--line-width 1.5px --dashes dashed --tip arrow --rounded --sides left,right"
        ],
    ),
    "site-colors": ("1.0.0", FIGURE, ["run --site-color --halo --tip dot"]),
    "on-end": ("1.0.0", FIGURE, ["run --sides top,bottom --turn always"]),
    "numbers": ("1.0.0", FIGURE, ["run --labels numbers --order given"]),
    "legend": ("1.0.0", FIGURE, ["run --labels balloons --legend"]),
    "no-labels": ("1.0.0", FIGURE, ["run --labels none"]),
    "grown-page": ("1.0.0", page(PAPER, ARTWORK, DOTS, size=TIGHT), ["run"]),
    "ports": (
        "1.0.0",
        page(ARTWORK, FRAME, PLAIN_DOTS, PORTS),
        [
            *("edit sites #a #b #c #d", "edit frame #frame", "edit ports #p1 #p2 #p3"),
            *("edit sliding-ports #p4", "edit obstacles #mark", "run --hide-guides"),
        ],
    ),
    "two-frames": (
        "1.0.0",
        page(ARTWORK, MARKED_FRAME, DOTS, SECOND_FIGURE, size=TALL),
        ["run --labels numbers --legend"],
    ),
    "table": (
        "1.0.0",
        page(ARTWORK),
        ["id,x,y,label\n,240,95,Größe\n,235,190,Drain\npump,,,Pump\n", "run --points table.csv"],
    ),
    "own-texts": (
        "1.0.0",
        page(ARTWORK, DOTS, OWN_TEXTS),
        ["edit bind #a #ta", "edit bind #c #tc", "run"],
    ),
    "texts-as-sites": ("1.0.0", page(ARTWORK, TYPED), ["edit texts #t1 #t2 #t3", "run"]),
    "callouts": ("1.0.0", page(ARTWORK, CALLOUTS), ["edit callouts #notes", "run"]),
    "edited": (
        "1.0.0",
        page(ARTWORK, MARKED_FRAME, DOTS),
        [
            *("run", retype("b", "Sight glass"), drag("d", 14, 22)),
            *("edit pin #bl-label-d", "edit right #a", "run"),
        ],
    ),
    "typed": ("1.1.0", page(ARTWORK, TYPED), ["edit typed #t1 #t2 #t3", "run"]),
    "straight": ("1.1.0", FIGURE, ["run --leaders straight --site-color --site-text-color"]),
    "atlas": (
        "1.1.0",
        FIGURE,
        ["edit fork #a #b", "edit group #c #d --value Below", "run --preset atlas"],
    ),
    "parts-list": (
        "1.1.0",
        FIGURE,
        [
            "label,number,quantity\nFiller cap,14a,1\nLevel gauge,,2\nFeed pump,,\nDrain plug,,8\n",
            "run --preset technical --points table.csv",
        ],
    ),
    "kept-numbers": (
        "1.1.0",
        FIGURE,
        ["run --labels numbers --order keep --start 10 --step 10", "edit delete #b", "run"],
    ),
    "patent": (
        "1.1.0",
        page(ARTWORK, DOTS, size='width="210mm" height="297mm" viewBox="-40 -150 500 707"'),
        ["run --preset patent"],
    ),
    "languages": (
        "1.1.0",
        FIGURE,
        [
            "id,label,label_de\na,CO<sub>2</sub> vent,CO<sub>2</sub>-Ventil\nb,Gauge,Anzeige\n",
            "run --points table.csv",
        ],
    ),
    "two-pages": (
        "1.1.0",
        page(PAGES, ARTWORK, DOTS, SECOND_FIGURE.partition("\n")[2]),
        ["run --leaders diagonal"],
    ),
    "ring": ("1.2.0", FIGURE, ["run --place ring --leaders straight"]),
    "rows": ("1.2.0", FIGURE, ["run --place rows --color currentColor --box"]),
    "hand-work": (
        "1.2.0",
        FIGURE,
        [
            *("run --place columns", retype("b", "Sight glass"), drag("d", 14, 30)),
            *(reshape("c", "stroke:#cc0000"), "run"),
        ],
    ),
    "regions": (
        "1.2.0",
        page(ARTWORK),
        [
            "left,top,right,bottom,label\n170,52,240,70,Lid\n200,160,250,200,Hatch\n",
            "run --preset screenshot --points table.csv",
        ],
    ),
    "within": (
        "1.2.0",
        page(
            ARTWORK, DOTS, '<rect id="limit" x="60" y="10" width="300" height="250" fill="none"/>'
        ),
        ["run --within #limit"],
    ),
    "two-figures": (
        "1.2.0",
        page(ARTWORK, DOTS, APART, size=TALL),
        ["run --preset technical"],
    ),
}


#: This program keeps objects as a user's cache or task queue would.
PICKLING = """
import pickle, sys
from bl_engine import Frame, Port, Problem, Site, solve
from boundary_labeling import Options
problem = Problem(Frame(0, 0, 100, 100), [Site(30, 20, label=(9, 4))], [Port("left", 20)])
options = Options(labels="numbers", estimate_text=True)
sys.stdout.buffer.write(pickle.dumps((options, problem, solve(problem)), 4))
"""


def make(release, source, folder):
    """Follow each recipe with the program in the folder `source`."""
    environment = {**os.environ, "PYTHONPATH": f"{source}{os.pathsep}{source}/inkscape_extension"}
    figure = folder / "figure.svg"

    def command(*words):
        line = [sys.executable, "-m", "boundary_labeling", *words]
        return subprocess.check_output(line, cwd=folder, env=environment)

    assert release in command("--version").decode()
    (FORMATS / release).mkdir(exist_ok=True)
    pickled = subprocess.check_output([sys.executable, "-c", PICKLING], cwd=folder, env=environment)
    (FORMATS / release / "objects.pickle").write_bytes(pickled)
    for name, (since, drawing, steps) in RECIPES.items():
        if list(RELEASES).index(since) > list(RELEASES).index(release):
            continue
        figure.write_text(drawing, "utf-8")
        for step in steps:
            if callable(step):
                step((tree := etree.parse(figure)).getroot())
                tree.write(figure, encoding="UTF-8")
            elif "\n" in step:
                (folder / "table.csv").write_text(step, "utf-8")
            else:
                action, *words = step.split()
                # Estimated text makes the files the same with any fonts.
                words += ["--estimate-text"] if action == "run" else []
                command(action, figure.name, *words, "--in-place")
        command("check", figure.name, "--estimate-text")
        (FORMATS / release / f"{name}.svg").write_bytes(figure.read_bytes())
        removed = command("edit", figure.name, "remove", "-o", "-")
        (FORMATS / release / f"{name}.removed.svg").write_bytes(removed)


def main(release):
    with tempfile.TemporaryDirectory() as folder:
        source = ROOT
        if commit := RELEASES[release]:
            archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
            with tarfile.open(fileobj=io.BytesIO(archive)) as files:
                files.extractall(source := Path(folder, "source"))
        make(release, source, Path(folder))


if __name__ == "__main__":
    main(sys.argv[1])

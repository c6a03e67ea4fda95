"""The output looks and reads the same in browsers and in other programs as it does in Inkscape."""

import re

import numpy as np
import pytest

import viewers
from figures import act, by_class, by_id, changed, export, leaders, query, run, site, svg
from viewers import SCALE

PAGE = 'width="520" height="300" viewBox="0 0 520 300"'
TANK = '<rect x="190" y="30" width="140" height="240" fill="#bcd"/>'
FONT = {"font": "Liberation Sans, Arial, sans-serif", "font_size": 12, "sides": "left,right"}
NAMES = {
    "a": (205, 50, "CO<sub>2</sub> inlet valve"),
    "b": (205, 100, "<i>Lucanus cervus</i> larva"),
    "c": (205, 170, "H<sub>2</sub>O at\n<sup>14</sup>C bar"),
    "d": (205, 240, "שסתום (2)"),
    "e": (315, 50, "Area in m<sup>2</sup>"),
    "f": (315, 150, "משאבה"),
    "g": (315, 240, "Two plain\nlines"),
}
MARKED = svg(TANK, *(site(name, *place) for name, place in NAMES.items()), page=PAGE)
THEMED = svg(
    "<style>svg{color:#111}@media(prefers-color-scheme:dark){svg{color:#eee}}</style>",
    '<rect x="190" y="30" width="140" height="240" fill="none" stroke="currentColor"/>',
    '<rect x="200" y="180" width="60" height="60" fill="#eee"/>',
    site("a", 230, 80, "Case") + site("b", 230, 210, "Foot"),
    page=PAGE,
)


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (path := tmp_path / "figure.svg").write_bytes(data)
        return path

    return save


@pytest.fixture(scope="module")
def reference(inkscape):
    """A figure with red labels, and the box that Inkscape gives each."""
    done = run(MARKED, **FONT, text_color="#ff0000", estimate_text=False)
    boxes = query(inkscape, done + b" " * 999)  # From a pipe, it counts letters as bytes.
    return done, {name: boxes[f"bl-label-{name}"] for name in NAMES}


def window(picture, left, top, right, bottom):
    rows, columns = (
        slice(round(SCALE * a), round(SCALE * b)) for a, b in ((top, bottom), (left, right))
    )
    return picture[rows, columns]


def is_red(picture):
    return (picture[..., 0] > 200) & (picture[..., 1] < 130)


@pytest.mark.parametrize(
    "viewer", ["chromium", "firefox", "librsvg", "cairosvg", "resvg", "libreoffice"]
)
def test_every_label_stands_whole_in_its_place(viewer, reference, saved):
    done, boxes = reference
    red = is_red(getattr(viewers, viewer)(saved(done)))
    for name, (left, top, right, bottom) in boxes.items():
        # Hebrew may come from another font, and so be of another width.
        slack = 12 if name in "df" else 5
        around = window(red, left - slack, top - 4, right + slack, bottom + 4)
        columns = np.flatnonzero(around.any(axis=0))
        assert np.ptp(columns) / SCALE > 0.5 * (right - left), name
        around[:] = False
    assert not red.any()


@pytest.mark.parametrize("browser", ["chromium", "firefox"])
def test_callouts_follow_a_dark_theme(browser, saved):
    done = run(THEMED, sides="left", labels="balloons", legend=True, line_width=2)
    picture = getattr(viewers, browser)(saved(done), dark=True).mean(axis=2)
    x, y = leaders(done)["a"][-1]
    assert window(picture, x + 2, y - 0.4, x + 6, y + 0.4).min() > 200
    for text in (*by_class(done, "bl-number"), *by_class(done, "bl-entry")):
        x, y = float(text.get("x")), float(text.get("y"))
        letters = window(picture, x - 3, y - 7, x + 3, y)
        assert letters.max() > 200 and np.median(letters) < 150
    # The plate of the artwork stays light, so the line on it must stay dark.
    (x, y), (u, v) = leaders(done)["b"][:2]
    x, y = np.array([x, y]) + 7 * np.array([u - x, v - y]) / np.hypot(u - x, v - y)
    assert window(picture, x - 0.5, y - 0.5, x + 0.5, y + 0.5).max() < 60


@pytest.mark.parametrize("viewer", ["firefox", "librsvg"])
def test_a_reader_gets_the_text_of_their_region(viewer, saved, tmp_path):
    (table := tmp_path / "t.csv").write_text(
        "x,y,label,label_pt,label (pt-BR)\n205,99,A,B,Tela grande"
    )
    done = run(svg(TANK, page=PAGE), **FONT, points=table, text_color="#ff0000")
    red = is_red(getattr(viewers, viewer)(saved(done), language="pt-BR"))
    assert np.ptp(np.flatnonzero(red.any(axis=0))) > 40 * SCALE


def test_latex_gets_each_line_by_itself(inkscape, reference, saved):
    path = saved(reference[0])
    viewers.call(inkscape, path, "--export-latex", "-o", path.with_suffix(".pdf"))
    tex = path.with_suffix(".pdf_tex").read_text("utf-8")
    assert "H2O at\\\\14C bar" in tex and "Two plain\\\\lines" in tex


def test_markup_outlasts_a_save_in_inkscape(inkscape, reference):
    again = run(
        export(inkscape, reference[0] + b" " * 999, "--export-type=svg"),
        estimate_text=False,
        **FONT,
    )
    spans = by_id(again, "bl-label-c").iter("{*}tspan")
    assert [(span.text, span.get("font-size")) for span in spans] == [
        *(("H", None), ("2", "8.4"), ("O at", None), ("14", "8.4"), ("C bar", None))
    ]


def test_a_screen_reader_gets_each_callout_once_and_in_order(saved):
    # The order of the sites is the reverse of that in which their labels stand.
    names = [(240, "Drain"), (150, "Heat\nexchanger"), (50, "CO<sub>2</sub> inlet")]
    marked = svg(TANK, *(site(f"s{y}", 205, y, name) for y, name in names), page=PAGE)
    own = '<text class="bl-label" data-bl-site="s240" font-size="12">Outlet</text></svg>'
    in_order = ["CO₂ inlet", "Heat exchanger", "Drain"]
    cases = [
        (run(marked, sides="left"), in_order),
        (run(marked, sides="left", labels="none"), in_order),
        (run(marked.replace(b"</svg>", own.encode()), sides="left"), [*in_order[:2], "Outlet"]),
        (
            run(marked, sides="left", preset="technical"),
            [f"{number}: {name}" for number, name in enumerate(in_order, 1)],
        ),
    ]
    with viewers.chromium_page(saved(marked)) as page:
        for done, expected in cases:
            page.goto(saved(done).as_uri())
            assert viewers.spoken(page) == expected


def test_sites_are_given_back_to_screen_readers_with_the_drawing():
    data = changed(MARKED, "a", aria_hidden="false")
    bare = act(run(data), "remove")
    assert re.findall(rb"aria-[^ >]*|data-bl-was", bare) == [b'aria-hidden="false"']

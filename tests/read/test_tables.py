"""Tables of points, as spreadsheets save them."""

import pytest

from boundary_labeling import InputError, Options, label
from boundary_labeling.read.points import match_names
from boundary_labeling.read.table import read_table
from boundary_labeling.svg.document import Document
from boundary_labeling.svg.tree import Drawing
from figures import FRAME, THREE, by_class, changed, leaders, retyped, run, svg, texts

CLEAN = "x,y,label\n250.5,200,Größe\n300,320.25,Café\n"
EXPECTED = [((250.5, 200), "Größe"), ((300, 320.25), "Café")]


def read(data, encoding="auto"):
    rows, _ = read_table(data if isinstance(data, bytes) else data.encode(), encoding)
    return [(row.point or row.id, row.label) for row in rows]


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\r\n" + CLEAN.replace(",", ";").replace("\n", "\r\n"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r"),
        "Label, Note ,Y,X\nGröße,,200,250.5\nCafé,hot,320.25,300",
        "Parts of the pump,,\n\n" + CLEAN.replace("\n", "\n,,\n\n"),
        '"x","y","label",\n"250,5" , "200", "Größe" ,\n300,"320,25",Café,\n',
        CLEAN.partition("\n")[2],
        CLEAN.replace("250.5", "\uff12\uff15\uff10\uff0e\uff15"),
        CLEAN.replace("300,", "3e2,").replace("200,", "+200\xa0,"),
    ],
)
def test_the_result_is_the_clean_files(data):
    assert read(data) == EXPECTED


def test_quoted_line_breaks_and_grouped_thousands():
    assert read('x;y;label\n1.250,5;\u22122 000;"Two\r\n""lines"""\n') == [
        ((1250.5, -2000), 'Two\n"lines"')
    ]


def test_columns_of_numbers_groups_and_languages():
    header = "Name;Number;Group;label (pt-BR);label:fil;label_id;label_pos;de"
    (row,), _ = read_table(f"{header}\n'=A1;14a;Head;um;isa;7;top;yes".encode())
    assert (row.label, row.number, row.group) == ("=A1", "14a", "Head")
    assert row.translations == {"pt-br": "um", "fil": "isa"}


def test_a_guessed_code_page_is_announced_and_another_can_be_named():
    assert "Windows-1252: line 2 has 'Größe'" in read_table(CLEAN.encode("cp1252"))[1][0]
    assert read("id,label\na,Клапан".encode("cp1251"), "cp1251") == [("a", "Клапан")]


@pytest.mark.parametrize(
    "data, words",
    [
        ("", "empty"),
        ("x,y,label\n", "no rows"),
        ("a,b,c\n1,2,x", "Line 1 .* no header"),
        ("left,top,right,bottom,lable\n1,2,3,4,a", "column 'lable'. Did you mean 'label'"),
        ("left,top,right,bottom,label\n30,60,320,30,a", "name those columns width and height"),
        ("x,x,y,label\n1,1,2,a", "Line 1 .* two columns"),
        ("x,y,label\n1,2,a\n1,5,2,5,b", "Line 3 .* 5 fields"),
        ("x,y,label\n1,2", "Line 2 .* only 2"),
        ('x,y,label\n1,2,"a\nb"\nnan,2,c', "Line 4 .* x is 'nan'"),
        ("x,y,label\n1,1e999,a", "Line 2 .* not a finite"),
        ("x,y,label\n1,,a", "Line 2 .* y is ''"),
        ("x;y;label\n1.250;2,5;a", "Line 2 .* thousands"),
        ('x,y,label\n"1,250",7,a', "Line 2 .* thousands"),
        ('x,y,label\n1,2,"open\n3,4,b', "Line 2 .* quotes"),
        ("x,y,label\n1,2,a\x07", "Line 2 .* control"),
        ("x,y,label\n1,2,a\n1,2,Клапан".encode("cp1251"), "Line 3 .* --encoding"),
        ("x,y,label\n1,2,Wrocław".encode("cp1250"), "Line 2 .* --encoding"),
        ("label,number\n\ub0b5\ub6d4\uc21f,1".encode("cp949"), "Line 2 .* --encoding"),
        ("x,label,number\n1,a,2", "Line 1 .* no header"),
        (b"PK\x03\x04", "Save it as CSV"),
    ],
)
def test_what_cannot_be_read_names_the_line_and_the_cause(data, words):
    with pytest.raises(InputError, match=words):
        read(data)


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "points.csv").write_text(text, encoding="utf-8")
        return tmp_path / "points.csv"

    return write


def in_row_order(data):
    return [words for _, words in sorted(texts(data).items())]


def test_points_stay_as_sites_and_follow_the_table(table):
    first = run(svg(FRAME), points=table(CLEAN))
    assert run(first) == first and in_row_order(first) == ["Größe", "Café"]
    edited = changed(retyped(first, "bl-label-bl-site-2", "Bar"), "bl-site-2", cx=310)
    again = run(edited, points=table(CLEAN.replace("250.5", "260")))
    assert [points[0] for _, points in sorted(leaders(again).items())] == [
        (260, 200),
        (310, 320.25),
    ]
    assert in_row_order(again) == ["Größe", "Bar"]
    english = run(edited, points=table(CLEAN.replace("Größe", "Size").replace("Café", "Coffee")))
    assert in_row_order(english) == ["Size", "Coffee"] and len(by_class(english, "bl-site")) == 2


def test_one_figure_in_two_languages(table):
    parts = '<g id="pump"><title>P-101</title><rect x="280" y="190" width="40" height="20"/></g><circle id="v" cx="500" cy="300" r="5"/>'
    own = '<text class="bl-label" data-bl-site="v" x="9" y="9" fill="red">?</text>'
    english = run(svg(FRAME, parts, own), points=table("id,label\npump,Pump\nv,Valve"))
    german = run(english, points=table("id,label\npump,Pumpe\nv,Ventil"))
    assert (texts(english), texts(run(german))) == (
        {"pump": "Pump", "v": "Valve"},
        {"pump": "Pumpe", "v": "Ventil"},
    )
    x, y = leaders(german)["pump"][0]
    assert b"P-101" in german and b'fill="red"' in german and 280 < x < 320 and 190 < y < 210


def test_an_id_that_names_nothing(table):
    with pytest.raises(InputError, match="Line 2 of the table names 'pomp'"):
        label(svg(FRAME), Options(points=table("id,label\npomp,Pump")))


@pytest.mark.parametrize(
    "text",
    [
        "left,top,right,bottom,label\n10,20,50,40.5,Save",
        "Label;Left;Top;Width;Height\nSave;10;20;40;20,5",
        "x,y,width,height,top,right,bottom,left,label\n10,20,40,20.5,20,50,40.5,10,Save",
        "x,y,left,top,right,bottom,label\n,,10,20,50,40.5,Save",
    ],
)
def test_a_region(text):
    (row,), warnings = read_table(text.encode())
    assert (row.region, row.point, row.label) == ((10, 20, 50, 40.5), (30, 30.25), "Save")
    assert warnings == []


def test_one_table_may_hold_regions_points_and_objects():
    text = "id,x,y,left,top,right,bottom,label\n,,,0,0,2,2,A\n,5,6,,,,,B\n,5,6,0,0,9,9,C\nv,,,,,,,D"
    found = [(row.id, row.point, row.region) for row in read_table(text.encode())[0]]
    point = ("", (5, 6), None)
    assert found == [("", (1, 1), (0, 0, 2, 2)), point, point, ("v", None, None)]


def test_x_and_y_stay_a_point_beside_a_size_and_the_user_is_told():
    (row,), (warning,) = read_table(b"x,y,width,height,label\n1,2,30,40,Save")
    assert (row.point, row.region) == ((1, 2), None) and "rename x to left" in warning


@pytest.mark.parametrize(
    "cells, words", [("0,0,0,0", "0 wide and 0 high"), ("9,1,5,4", "-4 wide"), ("1,1,,4", "right")]
)
def test_a_region_that_cannot_be_used(cells, words):
    with pytest.raises(InputError, match=f"Line 2 .*{words}"):
        read(f"left,top,right,bottom,label\n{cells},Hidden")


def test_whole_numbers_as_pandas_saves_them():
    rows, _ = read_table(b"label,number,quantity\nA,1.0,2.0\nB,,0.5\nC,10.0,")
    assert [(row.number, row.quantity) for row in rows] == [("1", "2.0"), ("", "0.5"), ("10", "")]
    rows, _ = read_table(b"label,number,quantity\nA,1.0,2.0\nB,1.1,")
    assert [(row.number, row.quantity) for row in rows] == [("1.0", "2"), ("1.1", "")]


def test_a_region_is_a_site_that_follows_the_table(table):
    def region(data):
        (site,) = by_class(data, "bl-site")
        return site.get("id"), [float(site.get(k, 0)) for k in ("x", "y", "width", "height")]

    first = run(svg(FRAME), points=table("left,top,right,bottom,label\n300,200,380,230,Save"))
    assert region(first) == ("bl-site-1", [300, 200, 80, 30]) and by_class(first, "bl-region")
    wider = run(first, points=table("left,top,right,bottom,label\n290,200,390,230,Save"))
    assert region(wider) == ("bl-site-1", [290, 200, 100, 30])
    point = run(wider, points=table("x,y,label\n310,210,Save"))
    assert leaders(point)["bl-site-1"][0] == (310, 210) and not by_class(point, "bl-region")


PLOT = (
    '<path d="M0 0H800V600H0z" fill="#fff"/><rect x="160" y="90" width="500" height="400" '
    'fill="none" stroke="#000"/><circle cx="300" cy="200" r="4"/>'
)


@pytest.mark.parametrize(
    "artwork, points, words",
    [
        (PLOT, [(4, 60), (30, 150), (97, 450)], "3 of the table's 3 points are on blank paper"),
        ('<circle r="400"/>', [(0.2, 0.3), (0.9, 0.6)], "all in the top left corner"),
        (PLOT, [(300, 200), (400, 300), (97, 450)], None),
        ("", [(4, 60), (30, 150)], None),
        (PLOT, [(300, 200), (400, 300), (900, 450)], "outside the page: 'P900' (line 4)"),
    ],
    ids=["data values", "shares", "one blank spot", "no artwork", "off the page"],
)
def test_points_in_other_units_get_a_warning(table, artwork, points, words):
    rows = "".join(f"{x},{y},P{x}\n" for x, y in points)
    options = Options(points=table(f"x,y,label\n{rows}"), estimate_text=True)
    found = [w for w in label(svg(artwork), options).report.warnings if "not data values" in w]
    assert [words in w and "from 0 to 800" in w for w in found] == ([True] if words else [])


def test_a_point_that_is_clipped_inside_its_group_is_skipped(table):
    clip = '<clipPath id="axes"><rect x="200" y="100" width="300" height="300"/></clipPath>'
    dot = '<g id="{}"><g clip-path="url(#axes)"><circle cx="{}" cy="200" r="4"/></g></g>'
    options = Options(points=table("id,label\na,Seen\nb,Beyond"), estimate_text=True)
    result = label(svg(clip, dot.format("a", 300), dot.format("b", 530)), options)
    (warning,) = result.report.warnings
    assert list(leaders(result.svg)) == ["a"] and "'Beyond' (b) is clipped out of view" in warning


def test_rows_that_no_site_uses_are_named():
    rows = "label,number,file\nValve,1,\nPump,2,\nTank,3,\nGasket,4,\nSeal,5,a.svg\nLid,6,b.svg"
    drawing = Drawing(Document(svg(FRAME, THREE)))
    _, unused, (warning,) = match_names(drawing, read_table(rows.encode())[0], "a.svg")
    assert unused == ("Gasket",) and "lists 'Seal' for this file" in warning

"""Files as other programs leave them, and what messages call their objects."""

import pytest

from boundary_labeling.svg.document import Document, describe
from figures import export, svg

ILLUSTRATOR = "http://ns.adobe.com/AdobeIllustrator/10.0/"
FROM_ILLUSTRATOR = f"""<!DOCTYPE svg [<!ENTITY ns_ai "{ILLUSTRATOR}">]>
<svg xmlns="http://www.w3.org/2000/svg" xmlns:i="&ns_ai;" width="9" height="9">
<g id="art" i:extraneous="self"/></svg>""".encode()


def test_an_illustrator_file_after_any_number_of_saves(inkscape):
    data = FROM_ILLUSTRATOR
    for _ in range(3):
        data = export(inkscape, data, "--export-type=svg")
        document = Document(data)
        assert document.ids["art"].get(f"{{{ILLUSTRATOR}}}extraneous") == "self"
        assert Document(document.to_bytes()).to_bytes() == document.to_bytes()


@pytest.mark.parametrize("name", ["&amp;#38;#38;ns_new;", "my tool", "a#b#c", "C:\\Größe"])
def test_a_namespace_may_have_any_name(name):
    document = Document(svg(f'<text id="t" xmlns:a="{name}" a:b="c">xmlns:a="x y"</text>'))
    text = Document(document.to_bytes()).ids["t"]
    assert text.values() == ["t", "c"] and text.text == 'xmlns:a="x y"'


PARTS = '<text x="5" y="6">Inlet<tspan>valve</tspan></text>', '<g><circle cx="1.5" cy="-2"/></g>'


def test_an_object_with_no_id_is_named_by_its_words_and_its_line():
    root = Document(svg("\n", "\n".join(PARTS))).root
    assert list(map(describe, root)) == ["'Inlet valve' (<text> on line 2)", "<g> on line 3"]


def test_in_a_minified_file_its_position_stands_for_its_line():
    root = Document(svg(*PARTS)).root
    assert list(map(describe, root)) == ["'Inlet valve' (<text> at 5, 6)", "<g> at 1.5, -2"]

"""The matcher against cssselect's own translation, which is slow but right."""

import random

import cssselect
import pytest
from lxml import etree

from boundary_labeling import InputError
from boundary_labeling.svg.document import Document
from boundary_labeling.svg.selectors import Matcher, no_match_error, select
from figures import svg

COMPOUNDS = "* a b .x a.x :first-child b:last-child :nth-child(2n+1) :nth-last-child(2) :only-child :not(.x) :empty".split()


def tree(rng, depth):
    name = rng.choice("ab")
    inner = "".join(tree(rng, depth - 1) for _ in range(rng.randrange(4) if depth else 0))
    return f'<{name} class="{rng.choice("xy")}">{inner}</{name}>' + rng.choice(["", "<!-- -->"])


@pytest.mark.parametrize("seed", range(10))
def test_random_selectors(seed):
    rng = random.Random(seed)
    root = etree.fromstring(f"<a>{''.join(tree(rng, 4) for _ in range(4))}</a>")
    matcher, matched = Matcher(root), 0
    for _ in range(100):
        text = rng.choice(COMPOUNDS)
        for _ in range(rng.randrange(4)):
            text += f" {rng.choice(' >+~')} {rng.choice(COMPOUNDS)}"
        expected = set(root.xpath(cssselect.GenericTranslator().css_to_xpath(text)))
        assert matcher.matches(cssselect.parse(text)[0].parsed_tree) == expected, text
        matched += bool(expected)
    assert matched > 30


def test_a_list_is_selected_once_in_document_order():
    document = Document(svg('<g id="g"><rect id="r"/><circle id="c"/></g>'))
    assert [e.get("id") for e in select(document, "circle, g > *, g")] == ["g", "r", "c"]


@pytest.mark.parametrize("text", ["g >", "rect::before", ":no-such-class", "svg|g[x|y]"])
def test_an_unusable_selector_is_named(text):
    with pytest.raises(InputError, match="is not a CSS selector"):
        select(Document(svg("<g/>")), text)


@pytest.mark.parametrize(
    "name, hint", [("panel", '"#panel"'), ("#dot", '".dot"'), ("x", "spelling")]
)
def test_a_selector_that_matches_nothing_gets_a_hint(name, hint):
    document = Document(b'<svg><rect id="panel"/><circle class="dot"/></svg>')
    assert hint in str(no_match_error(document, name))

"""Numbering works on plain values, with any names for the sites."""

from dataclasses import replace

from boundary_labeling.callouts.counting import Count
from boundary_labeling.callouts.numbering import Rules, Scope, SiteFacts, number_parts


def scope(*names, **more):
    return Scope({name: SiteFacts({"": name}) for name in names}, **more)


def numbers(*scopes, **more):
    numberings, warnings = number_parts(scopes, **more)
    for numbering, one in zip(numberings, scopes):
        numbering.deal(list(one.facts))
    assert warnings == []
    return [[item.number for item in numbering.items] for numbering in numberings]


def test_figures_with_different_rules_share_no_number():
    second = scope("Cap", "Tube", rules=Rules(Count("2", 2)))
    assert numbers(scope("Lid", "Body"), second) == [["1", "2"], ["4", "6"]]


def test_a_kept_number_is_not_counted_out_in_an_earlier_figure():
    kept = Scope({"cap": SiteFacts({"": "Cap"}, last_number="1")}, Rules(keep=True))
    assert numbers(scope("Lid"), kept) == [["2"], ["1"]]


def test_only_a_figure_that_counts_alone_repeats_the_numbers_of_others():
    scopes = scope("Lid"), scope("Cap", counts_alone=True)
    assert numbers(*scopes, in_other_figures=["1"]) == [["2"], ["1"]]


def test_only_settled_numbers_have_ranks():
    marked = {"a": "14a", "b": "9", "c": "", "d": "9"}
    facts = {site: SiteFacts({"": ""}, marked_number=number) for site, number in marked.items()}
    (numbering,), _ = number_parts([Scope(facts)])
    assert numbering.ranks() == {"b": 0, "d": 0, "a": 1}


def test_a_copy_in_the_same_drawing_gets_new_numbers_without_a_warning():
    rules = Rules(keep=True)
    original = SiteFacts({"": "Lid"}, last_number="1", last_name="Lid")
    scope = Scope({"copy": replace(original, is_copy=True), "original": original}, rules)
    (numbering,), warnings = number_parts([scope])
    numbering.deal(["copy", "original"])
    assert [item.number for item in numbering.items] == ["2", "1"] and warnings == []

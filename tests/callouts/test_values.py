"""Sheets, language codes and parts lists, without any drawing."""

import pytest

from boundary_labeling.callouts.boxes import Box
from boundary_labeling.callouts.languages import by_precedence, needs_direction
from boundary_labeling.callouts.parts_list import Part, spreadsheet_warning
from boundary_labeling.callouts.sheets import sheet_name

MM, INCH = 25.4 / 96, 1 / 96


@pytest.mark.parametrize(
    ("width", "height", "one_px", "name"),
    [
        (210, 297, MM, "A4"),
        (420, 297, MM, "A3"),
        (11, 8.5, INCH, "Letter"),
        (8.5, 14, INCH, "Legal"),
        (794, 1123, 1, "A4"),
        (595.28, 841.89, 1, "A4"),
        (210, 280, MM, ""),
        (800, 600, 1, ""),
        (210, 297, 1, ""),
    ],
)
def test_standard_sheets_are_known_either_way_up(width, height, one_px, name):
    assert sheet_name(Box(0, 0, width, height), one_px) == name


def test_a_regional_code_comes_before_its_language():
    codes = ["", "zh", "pt", "zh-Hant", "pt-BR", "de", "zh-Hant-HK"]
    expected = ["de", "pt-BR", "pt", "zh-Hant-HK", "zh-Hant", "zh", ""]
    assert sorted(codes, key=by_precedence) == expected


def test_cells_that_a_spreadsheet_would_change_are_named():
    parts = [Part("007", "1.50", "1/2"), Part("1.10", "Bolt", 2), Part("12E3", "Nut", "2 m")]
    assert "007, 1.50, 1/2, 1.10, 12E3 in" in spreadsheet_warning(parts)
    safe = [Part(number, "M6 bolt", 10) for number in ("0", "10", "1.1", "14a", "A", "100-200")]
    assert spreadsheet_warning(safe) == ""


@pytest.mark.parametrize(
    ("text", "is_needed"),
    [("משאבה", False), ("خزان الماء", False), ("Pump", False), ("אטם!", True), ("محرك DC رئيسي", True)],
)  # fmt: skip
def test_a_direction_is_needed_only_with_other_letters_or_punctuation(text, is_needed):
    assert needs_direction(text) == is_needed

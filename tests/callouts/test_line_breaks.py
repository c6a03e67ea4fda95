"""Lines break only where the writer allows it."""

import pytest

from boundary_labeling.callouts.line_breaks import narrower_wraps, wrap_lines
from boundary_labeling.callouts.names import plain_name

SHY, ZWSP = "\u00ad", "\u200b"
VALVE = SHY.join(["Hochdruck", "sicherheits", "ventil", "gehäusedeckel"])
THAI = ["วาล์ว", "นิรภัย", "สำหรับ", "ระบาย", "แรงดัน", "ส่วนเกิน", "ออก", "จาก", "ถัง", "เก็บ"]


def test_a_soft_hyphen_shows_only_at_a_break():
    assert wrap_lines(VALVE, 28) == ["Hochdrucksicherheits-", "ventilgehäusedeckel"]
    assert wrap_lines(VALVE, 40) == wrap_lines(VALVE, 0) == [VALVE.replace(SHY, "")]
    assert narrower_wraps(VALVE, 40)[0] == wrap_lines(VALVE, 28)


def test_a_soft_hyphen_beside_a_space_never_shows():
    assert wrap_lines(f"Safety{SHY} {SHY}valve{SHY}", 7) == ["Safety", "valve"]


def test_a_zero_width_space_breaks_without_a_hyphen():
    first, second = wrap_lines(ZWSP.join(THAI), 28)
    assert first + second == "".join(THAI)
    assert first in ("".join(THAI[:count]) for count in range(4, 7))


@pytest.mark.parametrize(
    "word", ["Kraftstoffeinspritzpumpenantriebswelle", "".join(THAI), "10\u00a0000\u00a0000"]
)
def test_other_words_stay_whole(word):
    assert wrap_lines(word, 8) == [word] and narrower_wraps(word, 8) == []


def test_japanese_breaks_between_characters_but_not_before_punctuation():
    words = "安全弁、ポンプ（予備）とモーター。"  # noqa: RUF001
    for columns in range(4, 12):
        lines = wrap_lines(words, columns)
        assert "".join(lines) == words and max(map(len, lines)) <= columns
        assert not any(line[0] in "、。）ー" or line[-1] == "（" for line in lines)  # noqa: RUF001


def test_a_hyphen_takes_the_face_of_its_word():
    assert wrap_lines(f"<i>Dactylo{SHY}rhiza</i>", 9) == ["<i>Dactylo-</i>", "<i>rhiza</i>"]


def test_break_marks_do_not_make_another_name():
    assert plain_name(VALVE) == "Hochdrucksicherheitsventilgehäusedeckel"

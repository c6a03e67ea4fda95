"""What the command says, and where it writes, when its user slips."""

import pytest
from PIL import Image

from boundary_labeling.cli import main

INSIDE, PARTLY, OUTSIDE = "30,40,90,60,Save", "150,40,230,60,Wide", "340,410,510,470,Cancel"


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    picture = Image.new("RGB", (200, 120), "white")
    picture.paste("#47c", (30, 40, 90, 60))
    for name in ("a.png", "b.png"):
        picture.save(name)

    def run(line, *rows):
        (tmp_path / "a.csv").write_text("\n".join(["left,top,right,bottom,label", *rows]))
        status = main(["run", *line.split(), "--estimate-text", "--jobs", "1"])
        return status, capsys.readouterr().err

    return run


def test_rows_outside_a_picture_are_named_and_a_table_that_misses_it_is_refused(command, tmp_path):
    status, said = command("a.png --points a.csv -o no.svg", PARTLY, OUTSIDE)
    assert status == 1 and "200 by 120" in said and not (tmp_path / "no.svg").exists()
    status, said = command("a.png --points a.csv", INSIDE, PARTLY)
    assert status == 0 and "outside the picture" in said and ": 'Wide' (line 3)." in said
    assert command("a.png --points a.csv", INSIDE) == (0, "a.labelled.svg: 1 site labelled.\n")


def test_a_pictures_sites_are_named_by_their_lines(command):
    _, said = command("a.png --points a.csv --color #fefefe", "", INSIDE)
    assert "'Save' (line 3 of the table)" in said


def test_with_a_format_a_name_with_no_ending_is_a_folder(command, tmp_path):
    assert command("a.png --points a.csv -o out --format png", INSIDE)[0] == 0
    assert Image.open(tmp_path / "out/a.png").format == "PNG"


def test_a_batch_says_what_it_wrote_and_where(command):
    status, said = command("a.png b.png a.csv --points a.csv -o out", INSIDE)
    assert status == 1 and "a.csv: error: This is a table" in said
    assert said.replace("\\", "/").endswith("3 files: 2 written to out/, 1 with an error.\n")


def test_one_name_for_the_key_and_the_worksheet(command):
    status, said = command("a.png --points a.csv -o same.svg --worksheet same.svg", INSIDE)
    assert status == 1 and "-o and --worksheet both name same.svg" in said

"""One set of numbers for several files."""

from pathlib import Path

import pytest

from boundary_labeling.cli import main
from figures import FRAME, site, svg, texts

NUMBERS = ["--labels", "numbers", "--order", "given", "--sides", "left", "--estimate-text"]
BATCH = ["run", "a.svg", "b.svg", *NUMBERS, "--merge", "--jobs", "1", "-o", "out"]


def write(name, *names):
    dots = (site(f"s{k}", 250, 150 + 80 * k, words) for k, words in enumerate(names))
    Path(name).write_bytes(svg(FRAME, *dots))


def numbers(name):
    found = texts(Path(name).read_bytes())
    return [found[site] for site in sorted(found)]


@pytest.fixture(autouse=True)
def sheets(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("a.svg", "Bolt", "Bolt", "Seal")
    write("b.svg", "Seal", "Bolt")


def test_files_that_disagree_get_a_warning_and_a_table_mends_it(capsys):
    assert main(BATCH) == 0
    assert "1 is 'Bolt' in a.svg and 'Seal' in b.svg" in capsys.readouterr().err
    Path("all.csv").write_text("label,number\nBolt,1\nSeal,2")
    assert main([*BATCH, "--points", "all.csv"]) == 0
    assert "warning" not in capsys.readouterr().err


def test_each_file_takes_its_own_rows_of_a_parts_list():
    main([*BATCH, "--start", "5", "--parts-list", "list.csv"])
    assert main([*BATCH, "--points", "list.csv", "--parts-list", "again.csv"]) == 0
    assert Path("again.csv").read_bytes() == Path("list.csv").read_bytes()
    assert main(["run", "out/b.svg", "--points", "list.csv", "--estimate-text", "-o", "c.svg"]) == 0
    assert numbers("c.svg") == ["5", "6"]


def test_another_file_takes_numbers_from_the_list_but_no_quantities():
    main(["run", "a.svg", *NUMBERS, "--merge", "--parts-list", "list.csv"])
    main(["run", "b.svg", *NUMBERS, "--points", "list.csv", "--parts-list", "b.csv"])
    rows = Path("b.csv").read_text(encoding="utf-8").splitlines()
    assert rows[1:] == ["1,Bolt,1,b.svg", "2,Seal,1,b.svg"]


def test_a_list_with_two_numbers_for_a_name_says_why_it_cannot_be_used(capsys):
    main(["run", "a.svg", *NUMBERS, "--parts-list", "list.csv"])
    assert main(["run", "a.svg", *NUMBERS, "--points", "list.csv"]) == 1
    assert "does not say which site has which" in capsys.readouterr().err


@pytest.mark.parametrize(
    "files, unused",
    [("a.svg", {"Rim", "Gasket"}), ("a.svg b.svg", {"Gasket"}), ("bad.svg a.svg b.svg", set())],
)
def test_rows_that_no_file_used_are_named_once(tmp_path, monkeypatch, capsys, files, unused):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.svg").write_bytes(svg(FRAME, site("cap", 300, 200)))
    (tmp_path / "b.svg").write_bytes(svg(FRAME, site("rim", 300, 200)))
    (tmp_path / "parts.csv").write_text("number,label\n1,Cap\n2,Rim\n3,Gasket\n")
    flags = "--points parts.csv --labels numbers --estimate-text --jobs 1 --report -"
    main(["run", *files.split(), *flags.split()])
    said = capsys.readouterr()
    for text in (said.err, said.out):
        named = [name for name in ("Cap", "Rim", "Gasket") for _ in range(text.count(f"'{name}'"))]
        assert sorted(named) == sorted(unused)

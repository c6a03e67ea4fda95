"""The command line: outputs, exit statuses, batches, pipes and interruptions."""

import gzip
import json
import os
import re
import shlex
import signal
import struct
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from boundary_labeling import __version__, log
from boundary_labeling.cli import main
from boundary_labeling.cli.commands import build_parser
from boundary_labeling.edit.actions import ACTIONS
from figures import FRAME, ROOT, THREE, by_class, by_id, leaders, port, site, sites, svg

GOOD = svg(FRAME, THREE)
FULL = svg(FRAME, THREE, port("p", 200, 200))
COMMAND = [sys.executable, "-m", "boundary_labeling"]
ENVIRONMENT = {
    **os.environ,
    "PYTHONPATH": os.pathsep.join([str(ROOT), str(ROOT / "inkscape_extension")]),
}
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "good.svg").write_bytes(GOOD)
    return tmp_path


def cli(line):
    return main([*line.split(), *["--estimate-text"] * line.startswith("run")])


def names(folder):
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


def test_the_output_goes_beside_the_input_and_the_report_has_its_fields(here, capsys):
    assert cli("run good.svg --report -") == 0
    report = json.loads(capsys.readouterr().out)
    expected = {
        "file": "good.svg",
        "sites": 3,
        "labelled": 3,
        "length": 240,
        "bends": 0,
        "warnings": [],
        "message": "",
    }
    assert expected.items() <= report.items() and report["status"] in ("optimal", "feasible")
    assert 0 < report["lower_bound"] <= 240 and report["solver"] and report["solve_seconds"] > 0
    assert (here / "good.svg").read_bytes() == GOOD
    assert (cli("check good.labelled.svg"), cli("check good.svg"), cli("check none.svg")) == (
        0,
        1,
        1,
    )


def test_no_layout_writes_nothing_unless_a_partial_one_is_allowed(here, capsys):
    (here / "full.svg").write_bytes(FULL)
    assert cli("run full.svg -o out.svg") == 3 and not (here / "out.svg").exists()
    assert cli("run full.svg -o out.svg --allow-partial") == 3
    assert list(leaders((here / "out.svg").read_bytes())) == ["valve"]
    assert "Left out: 'Pump' (pump) and 'Tank' (tank)" in capsys.readouterr().err


@pytest.mark.parametrize(
    "line",
    [
        "run",
        "run good.svg --gap wide",
        "run good.svg -o a --in-place",
        "run good.svg -o - --report -",
        "run good.svg --jobs 0",
        "run good.svg b.svg -o -",
        "run good.svg --report good.svg",
        "run good.svg --parts-list good.svg",
        "run good.svg --parts-list a.csv --points a.csv",
        "run good.svg --parts-list a.csv --report a.csv",
        "run good.svg --parts-list - -o -",
        "run good.svg --start 1.5",
        "run good.svg --step 0",
        "edit good.svg pin #pump --value 3",
        "edit good.svg pin #pump -o a.png",
        "run good.svg -o a.jpg",
        "run good.svg -o a.pdf --format png",
        "run good.svg --in-place --format png",
        "run good.svg --width 300",
        "run good.svg -o a.png --width 0",
        "run good.svg b.svg --worksheet sheet.svg",
        "run good.svg --worksheet a.csv --report a.csv",
        "run good.svg --worksheet - -o -",
        "run - --points {stem}.csv",
    ],
)
def test_wrong_usage(here, line):
    with pytest.raises(SystemExit) as stop:
        cli(line)
    assert stop.value.code == 2 and names(here) == ["good.svg"]


@posix
def test_in_place_keeps_compression_permissions_and_links(here):
    (here / "a.svgz").write_bytes(gzip.compress(GOOD))
    (here / "a.svgz").chmod(0o640)
    (here / "link.svgz").symlink_to("a.svgz")
    assert cli("run link.svgz --in-place") == 0
    assert len(leaders(gzip.decompress((here / "a.svgz").read_bytes()))) == 3
    assert (here / "link.svgz").is_symlink() and (here / "a.svgz").stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_folder_with_a_bad_file(here, capsys, jobs):
    (here / "in/deep").mkdir(parents=True)
    for name, data in {
        "a.svg": GOOD,
        "b.svg": b"<svg",
        "c.svg": FULL,
        "deep/a.svg": GOOD,
        "x.txt": b"",
    }.items():
        (here / "in" / name).write_bytes(data)
    for _ in range(2):  # The second time, the output folder is there among the inputs.
        assert cli(f"run in -o in/out --jobs {jobs} --report log") == 1
    assert names(here / "in/out") == ["a.svg", "deep/a.svg"]
    statuses = [json.loads(line)["status"] for line in (here / "log").read_text().splitlines()]
    assert statuses[1:3] == ["error", "infeasible"] and len(statuses) == 4
    assert "4 files: 2 " in capsys.readouterr().err


def test_two_inputs_never_share_an_output(here, capsys):
    (here / "other").mkdir()
    (here / "other/good.svg").write_bytes(svg(FRAME, site("other", 300, 300)))
    assert cli("run good.svg other/good.svg -o out") == 1
    assert len(leaders((here / "out/good.svg").read_bytes())) == 3
    assert cli("run good.svg -o .") == 1 and (here / "good.svg").read_bytes() == GOOD
    assert capsys.readouterr().err.count("would overwrite") == 2


@pytest.mark.parametrize("name, beside", [("a", "a.labelled.svg"), ("a.xml", "a.labelled.xml")])
def test_a_drawing_with_another_ending_keeps_it(here, name, beside):
    (here / name).write_bytes(GOOD)
    assert cli(f"run {name}") == cli(f"run {name} -o out/") == 0
    assert set(names(here)) == {"good.svg", name, beside, f"out/{name}"}


def test_edit(here):
    assert cli("edit good.svg obstacles #pump #tank --in-place") == 0
    assert by_id((here / "good.svg").read_bytes(), "tank").get("class") == "bl-obstacle"
    assert cli("edit good.svg frame #valve") == 1 and names(here) == ["good.svg"]


def test_edit_takes_a_value_and_says_what_it_did(here, capsys):
    assert cli("edit good.svg number #pump --value 14a --in-place") == 0
    assert by_id((here / "good.svg").read_bytes(), "pump").get("data-bl-number") == "14a"
    (here / "typed.svg").write_bytes(svg('<text x="9" y="90">Valve</text>'))
    capsys.readouterr()
    assert cli("edit typed.svg typed text") == 0 and "typed.svg: " in capsys.readouterr().err


def test_a_bare_run_keeps_the_style_and_flags_override_it(here):
    def drawn(flags):
        assert cli(f"run good.svg --in-place {flags}") == 0
        data = (here / "good.svg").read_bytes()
        return [len(by_class(data, token)) for token in ("bl-balloon", "bl-entry", "bl-tip")]

    assert drawn("--labels balloons --legend") == drawn("") == [3, 3, 0]
    assert drawn("--no-legend --tip dot") == drawn("") == [3, 0, 3]
    assert drawn("--fresh") == [0, 0, 0]


def test_one_parts_list_serves_a_batch(here):
    (here / "more.svg").write_bytes(
        svg(FRAME, site("a", 300, 200, "=A1"), site("b", 300, 300, "=A1"))
    )
    (here / "bad.svg").write_bytes(b"<svg")
    line = "run good.svg bad.svg more.svg --labels numbers --order given --merge --jobs 1"
    assert cli(f"{line} --parts-list parts.csv") == 1
    assert (here / "parts.csv").read_text(encoding="utf-8-sig").splitlines() == [
        "number,label,quantity,file",
        "1,Valve,1,good.svg",
        "2,Pump,1,good.svg",
        "3,Tank,1,good.svg",
        "1,'=A1,2,more.svg",
    ]


def test_check_audits_a_patent_only_on_request(here, capsys):
    assert cli("run good.svg --labels balloons --in-place") == 0
    assert cli("check good.svg --estimate-text") == 0
    assert cli("check good.svg --estimate-text --preset patent") == 1
    assert "mm" in capsys.readouterr().out


def test_a_pipe():
    piped = subprocess.run([*COMMAND, "run", "-"], input=GOOD, capture_output=True, env=ENVIRONMENT)
    assert (piped.returncode, piped.stderr, len(leaders(piped.stdout))) == (0, b"", 3)


@posix
def test_a_full_disk_leaves_the_original_whole(here):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    command = [*COMMAND, "run", "good.svg", "--in-place", "--estimate-text"]
    ran = subprocess.run(command, capture_output=True, text=True, env=ENVIRONMENT, preexec_fn=limit)
    assert (
        ran.returncode == 1 and "cannot be written" in ran.stderr and "Traceback" not in ran.stderr
    )
    assert names(here) == ["good.svg"] and (here / "good.svg").read_bytes() == GOOD


STARTED_BY = (
    "import multiprocessing, sys; from boundary_labeling.cli import main; "
    "multiprocessing.set_start_method(sys.argv.pop(1)); sys.exit(main())"
)


@posix
@pytest.mark.parametrize(
    "jobs, method, early",
    [("1", "fork", False), ("2", "fork", False), ("2", "spawn", False), ("2", "spawn", True)],
)
def test_ctrl_c_stops_cleanly(here, tmp_path_factory, jobs, method, early):
    slow = svg(FRAME, sites([(210 + k * 37 % 380, 110 + k * 91 % 383) for k in range(40)]))
    for k in range(60):
        (here / f"z{k}.svg").write_bytes(slow)
    scratch = tmp_path_factory.mktemp("scratch")
    line = f"{method} run . --in-place --estimate-text --report - --jobs {jobs}"
    process = subprocess.Popen(
        [sys.executable, "-c", STARTED_BY, *line.split()],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env={**ENVIRONMENT, "TMPDIR": str(scratch)},
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    if early:  # The workers are still busy with their imports.
        while process.poll() is None and not list(scratch.glob("boundary-label-*")):
            time.sleep(0.01)
        time.sleep(0.1)
    else:
        assert "good.svg" in process.stdout.readline()
    os.killpg(process.pid, signal.SIGINT)
    _, errors = process.communicate(timeout=120)
    assert process.returncode == 130 and "Interrupted" in errors and "Traceback" not in errors
    assert len(names(here)) == 61 and os.listdir(scratch) == []
    assert {len(leaders(path.read_bytes())) for path in here.glob("z*.svg")} <= {0, 40}


@posix
def test_a_batch_leaves_no_history_in_the_users_inkscape(here, inkscape):
    (here / "more.svg").write_bytes(GOOD)
    environment = {**ENVIRONMENT, "INKSCAPE_PROFILE_DIR": str(here / "profile")}
    subprocess.run([*COMMAND, "run", ".", "--jobs", "2"], env=environment, check=True)
    time.sleep(1)  # An Inkscape that was left behind would write as it quits.
    assert not (here / "profile/shell.history").exists()


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    from boundary_labeling.cli import batch

    monkeypatch.setattr(batch, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(batch, "_workers", lambda jobs: sys.exit(f"{jobs} workers"))
    with pytest.raises(SystemExit, match=r"^61 workers"):
        next(batch.label_in_parallel([None] * 100, None, 64))


def test_a_pattern_is_expanded_as_a_shell_would(here, capsys):
    (here / "a[1].svg").write_bytes(GOOD)
    assert cli("run *.svg --jobs 1") == cli("run *.svg --jobs 1") == cli("run a[1].svg") == 0
    assert names(here) == ["a[1].labelled.svg", "a[1].svg", "good.labelled.svg", "good.svg"]
    assert cli("check *.labelled.svg --estimate-text") == 0
    assert capsys.readouterr().out.count("no faults") == 2
    assert cli("run g*.svg -o out") == 0 and names(here / "out") == ["good.svg"]
    assert cli("run *.png") == cli("check *.png") == 1


def test_verbose_tells_what_was_read_and_where_the_time_went(here, capsys):
    assert cli("run good.svg") == 0 and len(capsys.readouterr().err.splitlines()) == 1
    assert cli("run good.svg --verbose") == 0
    said = capsys.readouterr().err
    assert f"good.svg: read {len(GOOD):,} bytes" in said and f"Labeling {__version__}" in said
    assert "sites: 3" in said and "solver" in said
    assert re.search(r"good.svg: \d+\.\d+ s to ", said)


def test_an_unexpected_error_is_one_sentence_and_a_log(here, monkeypatch, capsys):
    monkeypatch.setattr(log, "log_path", lambda host: here / "logs" / f"{host}.log")
    monkeypatch.setattr("boundary_labeling.cli.work.process", lambda *_: 1 / 0)
    assert cli("run good.svg --in-place") == 1 and (here / "good.svg").read_bytes() == GOOD
    (sentence,) = capsys.readouterr().err.splitlines()
    assert sentence.endswith(str(here / "logs/command.log")) and "unchanged" in sentence
    record = (here / "logs/command.log").read_text()
    assert all(words in record for words in ("good.svg", "ZeroDivisionError", __version__))


def test_an_error_is_shown_in_full_if_no_log_can_be_written(here, monkeypatch, capsys):
    monkeypatch.setattr(log, "log_path", lambda host: here / "good.svg" / "command.log")
    monkeypatch.setattr("boundary_labeling.cli.work.process", lambda *_: 1 / 0)
    assert cli("run good.svg") == 1 and "ZeroDivisionError" in capsys.readouterr().err


def test_the_log_does_not_grow_without_end(here, monkeypatch):
    monkeypatch.setattr(log, "log_path", lambda host: here / "logs" / f"{host}.log")
    for _ in range(20):
        log.save("menu", "x" * 200_000)
    assert sum(path.stat().st_size for path in (here / "logs").iterdir()) < 1_500_000


def test_settings_are_shown_as_flags(here, capsys):
    assert cli("run good.svg --in-place --preset atlas --no-halo --wrap 12") == 0
    assert cli("settings good.svg") == 0
    assert "--wrap 12 --estimate-text --no-halo --preset atlas" in capsys.readouterr().out


def test_another_layout_steps_through_the_schemes_and_comes_back(here, capsys):
    disc = '<circle cx="400" cy="300" r="180" fill="#dde"/>'
    (here / "good.svg").write_bytes(svg(disc, THREE))
    schemes = []
    for flag in ("", *["--another-layout"] * 5):
        assert cli(f"run good.svg --in-place --report - {flag}") == 0
        schemes.append(json.loads(capsys.readouterr().out)["place"])
    assert schemes[0] in schemes[2:] and all(a != b for a, b in zip(schemes, schemes[1:]))


def test_each_input_gets_a_worksheet_beside_its_output(here):
    (here / "more.svg").write_bytes(GOOD)
    assert cli("run good.svg more.svg -o out --worksheet {stem}-quiz.svg --jobs 2") == 0
    assert names(here / "out") == ["good-quiz.svg", "good.svg", "more-quiz.svg", "more.svg"]
    assert b"Valve" not in (here / "out/more-quiz.svg").read_bytes()
    assert cli("run good.svg --worksheet quiz.png") == 0
    assert (here / "quiz.png").read_bytes().startswith(b"\x89PNG")
    assert (
        cli("run good.svg --worksheet good.svg") == 1 and (here / "good.svg").read_bytes() == GOOD
    )


def test_a_folder_does_not_stand_for_its_earlier_worksheets(here):
    for _ in range(2):
        assert cli("run . --worksheet {stem}-quiz.svg") == 0
    assert names(here) == ["good-quiz.svg", "good.labelled.svg", "good.svg"]


def test_help_and_the_renderers_start_wait_for_no_heavy_import():
    script = (
        "import sys; from boundary_labeling.cli import commands; "
        "commands.start_early = lambda **_: sys.exit(str({'numpy', 'lxml'} & set(sys.modules))); "
        "commands.main(['run', 'a.svg'])"
    )
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, env=ENVIRONMENT)
    assert ran.stderr.strip() == b"set()"


def test_the_examples_in_the_help_are_valid_and_name_every_action(capsys):
    for command in ([], ["run"], ["edit"]):
        with pytest.raises(SystemExit):
            main([*command, "--help"])
    text = capsys.readouterr().out.replace("\\\n", "")
    examples = re.findall(r"^ +boundary-label (.*\.\w.*)", text, re.MULTILINE)
    assert len(examples) >= 8
    for example in examples:
        build_parser().parse_args(shlex.split(example))
    assert set(ACTIONS) <= set(re.findall(r"[\w-]+", text.partition("Actions:")[2]))


@posix
def test_a_terminal_shows_progress(here):
    import fcntl
    import pty
    import termios

    (here / "more.svg").write_bytes(GOOD)
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    subprocess.run([*COMMAND, "run", "."], stderr=theirs, env=ENVIRONMENT, check=True)
    assert b"0/2" in os.read(ours, 10_000)
    os.close(ours)
    os.close(theirs)

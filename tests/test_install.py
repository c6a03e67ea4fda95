"""The installer and the examples."""

import os
import sys
import zipfile

import pytest

import install
from boundary_labeling import Options, label
from boundary_labeling.audit import check
from figures import ROOT, leaders


@pytest.mark.parametrize(
    "platform, environment, present, expected",
    [
        ("linux", {}, [], [".config/inkscape"]),
        ("linux", {"XDG_CONFIG_HOME": "x"}, [], ["x/inkscape"]),
        ("linux", {"INKSCAPE_PROFILE_DIR": "p"}, [".config/inkscape"], ["p"]),
        (
            "linux",
            {},
            [".var/app/org.inkscape.Inkscape"],
            [".var/app/org.inkscape.Inkscape/config/inkscape"],
        ),
        (
            "linux",
            {},
            [".config/inkscape", "snap/inkscape/current"],
            [".config/inkscape", "snap/inkscape/current/.config/inkscape"],
        ),
        ("darwin", {}, [], ["Library/Application Support/org.inkscape.Inkscape/config/inkscape"]),
        ("win32", {"APPDATA": "Roaming"}, [], ["Roaming/inkscape"]),
    ],
)
def test_profiles(tmp_path, platform, environment, present, expected):
    for folder in present:
        (tmp_path / folder).mkdir(parents=True)
    environment = {name: str(tmp_path / value) for name, value in environment.items()}
    assert install.profiles(platform, environment, tmp_path) == [tmp_path / p for p in expected]


@pytest.mark.parametrize(
    "environment, present, expected",
    [
        ({}, [".config/inkscape"], [".config/inkscape/extensions"]),
        ({"INKSCAPE_PROFILE_DIR": "p"}, [], ["p/extensions"]),
        ({"INKSCAPE_EXTENSIONS_DIR": "e", "INKSCAPE_PROFILE_DIR": "p"}, [], ["e"]),
        ({}, ["snap/inkscape/current"], ["snap/inkscape/common/extensions"]),
    ],
)
def test_extension_folders(tmp_path, environment, present, expected):
    for folder in present:
        (tmp_path / folder).mkdir(parents=True)
    environment = {name: str(tmp_path / value) for name, value in environment.items()}
    found = install.extension_folders("linux", environment, tmp_path)
    assert found == [tmp_path / folder for folder in expected]


def program(path, script=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return path


def test_a_snap_that_was_never_started_is_found(tmp_path):
    environment = {"PATH": str(program(tmp_path / "root/snap/bin/inkscape").parent)}
    found = install.extension_folders("linux", environment, tmp_path)
    assert found == [tmp_path / "snap/inkscape/common/extensions"]


def test_store_python_hands_over_an_archive(tmp_path, monkeypatch):
    store = r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12_x64"
    monkeypatch.setattr(sys, "base_prefix", store)
    monkeypatch.setenv("HOME", str(tmp_path))
    with pytest.raises(SystemExit, match=r"Not installed.*Microsoft Store.*labeling\.zip"):
        install.main(["--profile", str(tmp_path / "AppData/Roaming/inkscape")])
    assert os.listdir(tmp_path) == ["boundary-labeling.zip"]
    install.main(["--profile", str(tmp_path / "portable")])
    assert install.is_ours(tmp_path / "portable/extensions/boundary-labeling")


LACKING = 'case "$2" in *find_spec*) echo numpy;; esac'


@pytest.mark.parametrize(
    "inkscape, pythons, words",
    [
        ("usr/inkscape", {"venv": LACKING, "usr": ""}, None),
        ("usr/inkscape", {"venv": "", "usr": LACKING}, "usr/python3, which lacks numpy"),
        ("usr/inkscape", {"usr": 'case "$2" in *version*) echo True;; esac'}, "3.9 or later"),
        ("usr/Inkscape-1.4.2.AppImage", {"usr": LACKING}, None),
        ("usr/Inkscape-1.3.2.AppImage", {"usr": LACKING}, "brings 3.8"),
        (None, {"usr": LACKING}, None),
    ],
)
def test_only_the_python_of_inkscape_is_warned_of(tmp_path, monkeypatch, inkscape, pythons, words):
    for folder, script in pythons.items():
        program(tmp_path / folder / "python3", script)
    if inkscape and program(tmp_path / inkscape).name != "inkscape":
        (tmp_path / "usr/inkscape").symlink_to(tmp_path / inkscape)
    monkeypatch.setenv("PATH", f"{tmp_path / 'venv'}:{tmp_path / 'usr'}")
    warnings = list(install.python_warnings(tmp_path / "extensions"))
    assert len(warnings) == bool(words) and all(words in warning for warning in warnings)


def test_the_python_chosen_in_the_preferences_is_the_one_asked(tmp_path):
    python = program(tmp_path / "own/python", LACKING)
    group = f'<group id="extensions" python-interpreter="{python}"/>'
    (tmp_path / "preferences.xml").write_text(f"<inkscape>{group}</inkscape>")
    (warning,) = install.python_warnings(tmp_path / "extensions")
    assert f"{python}, which lacks numpy" in warning


def test_install_upgrade_and_uninstall(tmp_path, capsys):
    folder = tmp_path / "extensions/boundary-labeling"
    install.main(["--profile", str(tmp_path)])
    assert "Extensions > Boundary Labeling" in capsys.readouterr().out
    for path in (folder / "stale.inx", folder.parent / "other.inx"):
        path.touch()
    install.main(["--extensions-dir", str(folder.parent)])
    assert {
        p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file()
    } == install.payload().keys()
    install.main(["--profile", str(tmp_path), "--uninstall"])
    assert os.listdir(folder.parent) == ["other.inx"]


def test_nothing_is_installed_through_a_private_folder(tmp_path, monkeypatch):
    """On Windows, files keep the permissions of the folder that they were made in."""
    modes, make_folder = [], os.mkdir
    monkeypatch.setattr(
        os, "mkdir", lambda path, mode=0o777: (modes.append(mode), make_folder(path, mode))
    )
    install.install(tmp_path)
    assert set(modes) == {0o777} and os.listdir(tmp_path) == ["boundary-labeling"]


def test_a_folder_that_is_not_ours_is_left_alone(tmp_path):
    (tmp_path / "boundary-labeling/work").mkdir(parents=True)
    with pytest.raises(SystemExit, match="not an installed"):
        install.main(["--extensions-dir", str(tmp_path)])
    install.main(["--extensions-dir", str(tmp_path), "--uninstall"])
    assert (tmp_path / "boundary-labeling/work").is_dir()


def test_zip(tmp_path):
    install.main(["--zip", str(tmp_path / "a.zip")])
    names = zipfile.ZipFile(tmp_path / "a.zip").namelist()
    assert {"boundary-labeling/bl_draw.inx", "boundary-labeling/bl_engine/api.py"} <= set(names)


def test_missing_modules_are_found(monkeypatch):
    monkeypatch.setattr(install, "MODULES", ("numpy", "no_such_module"))
    assert install.missing_modules(sys.executable) == ["no_such_module"]


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.labelled.svg")), ids=lambda p: p.name)
def test_the_examples_are_sound_and_open_again(path):
    data = path.read_bytes()
    assert check(data, estimate_text=True) == []
    assert leaders(label(data, Options(estimate_text=True)).svg).keys() == leaders(data).keys()

#!/usr/bin/env python3
"""Install Boundary Labeling into Inkscape. It needs the standard library only."""

from __future__ import annotations

import argparse
import contextlib
import os
import re
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NoReturn

HERE = Path(__file__).resolve().parent
FOLDER = "boundary-labeling"
MODULES = ("numpy", "lxml", "cssselect")
OLDEST_PYTHON = (3, 9)
SNAP_PROFILE = "snap/inkscape/current/.config/inkscape"
SNAP_EXTENSIONS = "snap/inkscape/common/extensions"
#: These serve the command line or Python programs, and import what Inkscape does not have.
NOT_FOR_THE_MENU = {"__main__.py", "audit", "cli", "matplotlib", "pictures", "resvg_worker.py"}


def version() -> str:
    """Read the version from the package, without importing it."""
    source = (HERE / "inkscape_extension/boundary_labeling/__init__.py").read_text("utf-8")
    return str(re.findall(r'__version__ = "(.+)"', source)[0])


def payload() -> dict[str, Path]:
    """Return each file's source, by its path in the installed folder."""
    files = {"LICENSE": HERE / "LICENSE"}
    for base, pattern in (
        (HERE / "inkscape_extension", "*.inx"),
        (HERE / "inkscape_extension", "**/*.py"),
        (HERE, "bl_engine/**/*.py"),
    ):
        for path in sorted(base.glob(pattern)):
            if NOT_FOR_THE_MENU.isdisjoint(path.relative_to(base).parts):
                files[path.relative_to(base).as_posix()] = path
    return files


def profiles(platform: str, environment: Mapping[str, str], home: Path) -> list[Path]:
    """List the profile of every Inkscape that the user has, or else where the first will be."""
    if chosen := environment.get("INKSCAPE_PROFILE_DIR"):
        return [Path(chosen)]
    if platform == "win32":
        return [Path(environment.get("APPDATA") or home / "AppData" / "Roaming", "inkscape")]
    if platform == "darwin":
        return [home / "Library/Application Support/org.inkscape.Inkscape/config/inkscape"]
    native = Path(environment.get("XDG_CONFIG_HOME") or home / ".config", "inkscape")
    flatpak = home / ".var/app/org.inkscape.Inkscape"
    command = shutil.which("inkscape", path=environment.get("PATH", "")) or ""
    snap = "snap" in Path(command).parts
    found = [native] if native.is_dir() or (command and not snap) else []
    found += [flatpak / "config/inkscape"] if flatpak.is_dir() else []
    found += [home / SNAP_PROFILE] if snap or (home / "snap/inkscape").is_dir() else []
    return found or [native]


def extension_folders(platform: str, environment: Mapping[str, str], home: Path) -> list[Path]:
    """List where each Inkscape looks. A variable can move that, and the Snap sets it."""
    if chosen := environment.get("INKSCAPE_EXTENSIONS_DIR"):
        return [Path(chosen)]
    return [
        home / SNAP_EXTENSIONS if profile == home / SNAP_PROFILE else profile / "extensions"
        for profile in profiles(platform, environment, home)
    ]


def is_redirected(extensions: Path) -> bool:
    """Python from the Microsoft Store writes under AppData to a copy that only it sees."""
    store = re.search(r"WindowsApps[\\/]", f"{sys.executable} {sys.base_prefix}", re.IGNORECASE)
    return bool(store) and "appdata" in (part.lower() for part in extensions.absolute().parts)


def is_ours(folder: Path) -> bool:
    return (folder / "bl_draw.inx").is_file()


def remove(folder: Path) -> None:
    if folder.is_symlink():
        folder.unlink()
    else:
        shutil.rmtree(folder)


def install(extensions: Path) -> Path:
    """The new copy is complete before the old one goes, and no stale file is left."""
    target = extensions / FOLDER
    if target.exists() and not is_ours(target):
        sys.exit(f"{target} exists, and is not an installed Boundary Labeling. Move it away first.")
    extensions.mkdir(parents=True, exist_ok=True)
    # A folder from `tempfile` is private. On Windows its contents stay so when they are moved, and
    # the user could then not read what an administrator has installed.
    staging = extensions / f".installing-{os.urandom(4).hex()}"
    try:
        for name, source in payload().items():
            copy = staging / name
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
        if target.exists():
            remove(target)
        staging.rename(target)
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    return target


def write_zip(path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for name, source in payload().items():
            archive.write(source, f"{FOLDER}/{name}")


def _answer(python: str, script: str) -> list[str] | None:
    try:
        done = subprocess.run([python, "-c", script], capture_output=True, text=True, timeout=60)
    except (OSError, subprocess.SubprocessError):
        return None
    return done.stdout.split()


def missing_modules(python: str) -> list[str]:
    script = f"import importlib.util as u; print(*[m for m in {MODULES} if not u.find_spec(m)])"
    return list(MODULES) if (missing := _answer(python, script)) is None else missing


def inkscape_python(extensions: Path) -> str | None:
    """Find the Python that Inkscape runs extensions with. None if it brings its own."""
    with contextlib.suppress(OSError):
        preferences = (extensions.parent / "preferences.xml").read_text("utf-8", "replace")
        if chosen := re.search(r'python-interpreter="([^"]+)"', preferences):
            return chosen[1]
    command = shutil.which("inkscape")
    if command is None or sys.platform in ("win32", "darwin"):
        return None
    if _is_app_image(command) or {".var", "snap"} & {*extensions.parts, *Path(command).parts}:
        return None
    # Started from the desktop, it does not see a virtual environment that this shell is in.
    folders = (str(Path(command).resolve().parent), os.defpath)
    return shutil.which("python3", path=os.pathsep.join(folders))


def _is_app_image(command: str) -> bool:
    with contextlib.suppress(OSError), open(command, "rb") as file:
        if file.read(11)[8:] == b"AI\x02":
            return True
    return Path(command).resolve().suffix.lower() == ".appimage"


def python_warnings(extensions: Path) -> Iterator[str]:
    needed = "Boundary Labeling needs Python {}.{} or later".format(*OLDEST_PYTHON)
    python = inkscape_python(extensions)
    if python is None:
        program = Path(shutil.which("inkscape") or "").resolve().name
        if re.search(r"\b1\.[0-3]\b.*\.AppImage$", program, re.IGNORECASE):
            yield f"{needed}, and {program} brings 3.8. Use Inkscape 1.4, or your system's package."
        return
    if _answer(python, f"import sys; print(sys.version_info < {OLDEST_PYTHON})") == ["True"]:
        yield f"{needed}, and Inkscape uses {python}, which is older."
    if missing := missing_modules(python):
        packages = " ".join(f"python3-{module}" for module in missing)
        yield (
            f"Inkscape uses {python}, which lacks {', '.join(missing)}. "
            f"Install them; on Debian as {packages}."
        )


def uninstall(extensions: Path) -> None:
    if is_ours(extensions / FOLDER):
        remove(extensions / FOLDER)
        print(f"Removed {extensions / FOLDER}")
    else:
        print(f"Nothing to remove in {extensions}")


def hand_over(extensions: Path) -> NoReturn:
    archive = Path.home() / f"{FOLDER}.zip"
    write_zip(archive)
    sys.exit(
        "Not installed: this Python is from the Microsoft Store, and Inkscape would not see what "
        f"it writes under AppData. Unpack {archive} in {extensions} with the File Explorer, or "
        "run this script with Inkscape's own Python, bin\\python.exe in its folder."
    )


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=version())
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--profile", type=Path, metavar="DIR", help="Inkscape's profile folder.")
    where.add_argument(
        "--extensions-dir", type=Path, metavar="DIR", help="Inkscape's extensions folder."
    )
    what = parser.add_mutually_exclusive_group()
    what.add_argument("--uninstall", action="store_true", help="Remove it from Inkscape.")
    what.add_argument(
        "--zip",
        nargs="?",
        type=Path,
        const=Path(f"{FOLDER}.zip"),
        metavar="FILE",
        help="Install nothing, but write an archive to unpack in the extensions folder.",
    )
    arguments = parser.parse_args(argv)
    if arguments.zip:
        write_zip(arguments.zip)
        print(f"Wrote {arguments.zip}. Unpack it in the folder that Inkscape names under")
        print("Edit > Preferences > System > User extensions, and restart Inkscape.")
        return
    chosen = arguments.extensions_dir or (arguments.profile and arguments.profile / "extensions")
    for extensions in (
        [chosen] if chosen else extension_folders(sys.platform, os.environ, Path.home())
    ):
        if arguments.uninstall:
            uninstall(extensions)
            continue
        if is_redirected(extensions):
            hand_over(extensions)
        print(f"Installed Boundary Labeling {version()} in {install(extensions)}")
        for warning in python_warnings(extensions):
            print(f"Warning: {warning}", file=sys.stderr)
    if not arguments.uninstall:
        print("Restart Inkscape. The menu is Extensions > Boundary Labeling.")


if __name__ == "__main__":
    try:
        main()
    except OSError as error:
        sys.exit(
            f"{error.filename}: {error.strerror}. Choose another folder with --extensions-dir."
        )

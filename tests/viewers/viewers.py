"""Real browsers and other programs that show SVG. Each is given a local file, and no network."""

import contextlib
import importlib.util
import io
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

CHROMIUM_FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
    "--host-resolver-rules=MAP * ~NOTFOUND",
]
FIREFOX_SETTINGS = """
user_pref("network.dns.disabled", true);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
user_pref("app.normandy.enabled", false);
user_pref("datareporting.policy.dataSubmissionEnabled", false);
user_pref("toolkit.telemetry.enabled", false);
user_pref("ui.systemUsesDarkTheme", {dark});
user_pref("intl.accept_languages", "{language}");
"""
#: Every test figure has this size, and is rendered at two pixels to the unit.
WIDTH, HEIGHT, SCALE = 520, 300, 2


def missing(name):
    """CI installs every viewer, so there its absence is a failure."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {name}")


def program(*names):
    return next(filter(None, map(shutil.which, names)), None) or missing(names[0])


def call(*command, **more):
    return subprocess.run(command, capture_output=True, check=True, timeout=180, **more).stdout


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), dtype=int)


@contextlib.contextmanager
def chromium_page(path, **settings):
    if not importlib.util.find_spec("playwright"):
        missing("playwright")
    from playwright.sync_api import sync_playwright

    executable = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=executable, args=CHROMIUM_FLAGS)
        page = browser.new_page(**settings)
        page.goto(path.as_uri())
        yield page
        browser.close()


def web_page(path, dark):
    page = path.with_suffix(".html")
    page.write_text(
        f'<body style="color-scheme:light dark;margin:0;background:{"#111" if dark else "#fff"}">'
        f'<img src="{path.name}" width="{SCALE * WIDTH}" height="{SCALE * HEIGHT}">'
    )
    return page


def chromium(path, dark=False, language="en"):
    size = {"width": SCALE * WIDTH, "height": SCALE * HEIGHT}
    settings = {"viewport": size, "color_scheme": "dark" if dark else "light", "locale": language}
    with chromium_page(web_page(path, dark), **settings) as page:
        return pixels(page.screenshot())


def firefox(path, dark=False, language="en"):
    profile, picture = path.with_name("profile"), path.with_suffix(".png")
    profile.mkdir(exist_ok=True)
    settings = FIREFOX_SETTINGS.format(dark=int(dark), language=language)
    (profile / "user.js").write_text(settings)
    call(
        *(program("firefox-esr", "firefox"), "--headless", "--no-remote", "--profile", profile),
        *("--window-size", f"{SCALE * WIDTH},{SCALE * HEIGHT}", "--screenshot", picture),
        web_page(path, dark).as_uri(),
        env={**os.environ, "HOME": str(profile)},
    )
    return pixels(picture.read_bytes())


def librsvg(path, language="en"):
    options = ("--background-color=white", f"--zoom={SCALE}", f"--accept-language={language}")
    return pixels(call(program("rsvg-convert"), *options, path))


def cairosvg(path):
    if not importlib.util.find_spec("cairosvg"):
        missing("cairosvg")
    options = ("--format=png", "--background=white", f"--scale={SCALE}")
    return pixels(call(sys.executable, "-m", "cairosvg", *options, path))


def resvg(path):
    import resvg_py

    png = resvg_py.svg_to_bytes(svg_path=str(path), background="white", width=SCALE * WIDTH)
    return pixels(bytes(png))


def libreoffice(path):
    profile = f"-env:UserInstallation={path.with_name('office').as_uri()}"
    call(program("soffice"), profile, "--headless", "--convert-to", "pdf", path, cwd=path.parent)
    size = ("-scale-to-x", str(SCALE * WIDTH), "-scale-to-y", str(SCALE * HEIGHT))
    return pixels(call(program("pdftoppm"), "-png", *size, path.with_suffix(".pdf")))


def spoken(page):
    """What a screen reader is given to say, in order."""
    nodes = page.context.new_cdp_session(page).send("Accessibility.getFullAXTree")["nodes"]
    by_id = {node["nodeId"]: node for node in nodes}

    def walk(node):
        name = node.get("name", {}).get("value")
        if name and not node["ignored"] and node["role"]["value"] != "InlineTextBox":
            yield name
        for child in node.get("childIds", ()):
            yield from walk(by_id[child]) if child in by_id else ()

    return list(walk(nodes[0]))

"""Loading a page in headless Chromium."""

import os
import shutil
import subprocess

import pytest

_QUIET = "--disable-gpu --no-first-run --disable-background-networking --disable-component-update"


def rendered(page, folder):
    """The document after its scripts have run."""
    if not (browser := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    (folder / "page.html").write_text(page, encoding="utf-8")
    options = [
        *_QUIET.split(),
        f"--user-data-dir={folder / 'profile'}",
        *["--no-sandbox"] * (os.geteuid() == 0),
    ]
    words = [browser, "--headless", *options, "--dump-dom", (folder / "page.html").as_uri()]
    return subprocess.run(words, capture_output=True, text=True, check=True, timeout=120).stdout

"""Loading a page in headless Chromium."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

_QUIET = "--disable-gpu --no-first-run --disable-background-networking --disable-component-update"


_HARNESS = """<script>
function clickMiddleOf(element) {
  element.scrollIntoView({ block: "center" });
  const box = element.getBoundingClientRect();
  const [clientX, clientY] = [box.x + box.width / 2, box.y + box.height / 2];
  const click = new MouseEvent("click", { clientX, clientY, bubbles: true });
  document.elementFromPoint(clientX, clientY).dispatchEvent(click);
}
document.title = "found:" + JSON.stringify((() => { %s })());
</script>"""


def evaluated(page, script, folder):
    """What a script returns that runs once the page's own have."""
    title = re.search("<title>found:(.*?)</title>", _rendered(page + _HARNESS % script, folder))
    assert title, "A script has failed."
    return json.loads(html.unescape(title[1]))


def _rendered(page, folder):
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

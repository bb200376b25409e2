"""Filling in the page. Everything that comes from users is escaped."""

import base64
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2

from shakeway.base.errors import counted
from shakeway.base.labels import metric_label
from shakeway.report.wording import headline_sentences, rounded, share_avoided


def render(figures: Sequence[Path], **content: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("shakeway.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "rounded": rounded,
        "share_avoided": share_avoided,
        "counted": counted,
        "label": metric_label,
        "count": lambda value: f"{value:,.0f}",
        "percent": lambda share: "" if share is None else f"{100 * share:.1f}%",
    }
    images = {path.stem: base64.b64encode(path.read_bytes()).decode() for path in figures}
    page = environment.get_template("page.html")
    return page.render(images=images, sentences=headline_sentences(content["summary"]), **content)

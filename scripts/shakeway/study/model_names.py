"""How a ground-motion model is written: a name, and perhaps arguments."""

import json
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from shakeway.base.errors import InputError, suggestion

# Listed from the folder, because importing the models would load NumPy into the Snakefile.
MODEL_FILES = sorted(
    path.stem
    for path in (Path(__file__).parents[1] / "hazard" / "gmm" / "models").iterdir()
    if re.fullmatch(r"[A-Za-z]\w*\.py", path.name)
)
_WRITTEN = re.compile(r"(\w+)\s*(?:\((.*)\))?|\[\s*(\w+)\s*\](.*)", re.DOTALL | re.ASCII)
_BARE_WORD = re.compile(r"=\s*(?!(?:true|false)\b)([A-Za-z]\w*)")
_WRAPPERS = ("ModifiableGMPE", "MultiGMPE", "AvgGMPE", "AvgPoeGMPE", "GMPETable")
# OpenQuake's names have a year or are long. Only the check of the inputs can look them up.
_LIKE_OPENQUAKES = re.compile(r".*\d{4}.*|\w{11,}")


def parse_model(text: str) -> tuple[str, dict[str, Any]]:
    """From `Name`, `Name(key=1.5, other=word)`, or OpenQuake's `[Name]` above lines of TOML."""
    match = _WRITTEN.fullmatch(text.strip())
    try:
        if match and match[3]:
            return match[3], tomllib.loads(match[4])
        if match:
            listed = _BARE_WORD.sub(r'="\1"', match[2] or "")
            return match[1], tomllib.loads(f"arguments = {{{listed}}}")["arguments"]
    except tomllib.TOMLDecodeError:
        pass
    raise InputError(
        f"{text.strip()[:200]!r} is not a ground-motion model. Write its name, as ASK14, or its "
        "name and arguments, as ASK14(sigma_mu_epsilon=1.5)."
    )


def model_name(text: str, attributes: Mapping[str, str] | None = None) -> str:
    """The one spelling of a model, on one line. Old NRML gives arguments as `attributes`."""
    name, arguments = parse_model(text)
    for key, value in (attributes or {}).items():
        arguments |= parse_model(f"{name}({key}={value})")[1]
    if name in _WRAPPERS:
        raise InputError(f"{name} wraps other models or a table, and cannot be used. Name a model.")
    name = {known.lower(): known for known in MODEL_FILES}.get(name.lower(), name)
    if name not in MODEL_FILES and not _LIKE_OPENQUAKES.fullmatch(name):
        raise InputError(f"{name!r} is not a ground-motion model. {suggestion(name, MODEL_FILES)}")
    listed = ", ".join(f"{key}={_spelled(arguments[key])}" for key in sorted(arguments))
    return f"{name}({listed})" if listed else name


def _spelled(value: Any) -> str:
    is_word = isinstance(value, str) and _BARE_WORD.fullmatch(f"={value}")
    return value if is_word else json.dumps(value, default=str)


GroundMotionModel = Annotated[str, AfterValidator(model_name), Field(examples=MODEL_FILES)]

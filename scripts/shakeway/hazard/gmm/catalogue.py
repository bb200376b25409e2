"""From a name, ours or OpenQuake's, to its ground-motion model."""

import math
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import Any

from shakeway.assets.sites import PATH_PROPERTIES
from shakeway.base.errors import InputError, listing, suggestion
from shakeway.hazard.gmm.model import SITE_PROPERTIES, Model
from shakeway.study.model_names import MODEL_FILES, model_name, parse_model


@cache
def model_named(text: str) -> Model:
    name, arguments = parse_model(model_name(text))
    if name in own_models():
        return _with_arguments(name, own_models()[name], arguments)
    if name in MODEL_FILES:
        raise InputError(f"{name} has several forms. Use one of {listing(_names_in(name), 20)}.")
    raise InputError(f"{name!r} is not a ground-motion model. {suggestion(name, own_models())}")


@cache
def own_models() -> dict[str, Model]:
    return {name: model for file in MODEL_FILES for name, model in _names_in(file).items()}


def is_known(text: str) -> bool:
    try:
        model_named(text)
    except InputError:
        return False
    return True


def with_models_needs(needs: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `read_sites`, with the properties that `models` need in place of those."""
    arguments = dict(needs)
    models = [model_named(name) for name in arguments.pop("models", []) if is_known(name)]
    usable = PATH_PROPERTIES if arguments.pop("on_rock", False) else SITE_PROPERTIES
    wanted = [name for name in usable if any(name in model.needs for model in models)]
    return arguments | {"wanted": [*arguments["wanted"], *wanted]}


def _names_in(file: str) -> dict[str, Model]:
    module = import_module(f"shakeway.hazard.gmm.models.{file}")
    own = {file: module.MODEL} if hasattr(module, "MODEL") else {}
    return own | getattr(module, "NAMES", {})


def _with_arguments(name: str, model: Model, arguments: dict[str, Any]) -> Model:
    for key, value in arguments.items():
        if (allowed := model.arguments.get(key)) is None:
            known = f" It takes {listing(model.arguments)}." if model.arguments else ""
            raise InputError(f"{name} takes no argument {key!r}. Remove it.{known}")
        if isinstance(allowed, tuple):
            fits, remedy = value in allowed, f"Use one of {listing(allowed)}."
        elif allowed is bool:
            fits, remedy = isinstance(value, bool), "Write true or false."
        else:
            fits, remedy = type(value) in (int, float) and math.isfinite(value), "Give a number."
        if not fits:
            raise InputError(f"{name} cannot have {key} = {value!r}. {remedy}")
    return model.variant(**arguments) if arguments else model

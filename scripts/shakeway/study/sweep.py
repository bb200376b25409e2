"""The variants of a sweep, each a study of its own."""

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

from shakeway.base.errors import InputError
from shakeway.study.settings import Study
from shakeway.study.validation import Settings, merge, nested, validated

_FIXED = ("name", "results", "sweep", "provenance")


class Variant(NamedTuple):
    name: str
    # The grid's settings, with this variant's values as text.
    values: dict[str, str]
    study: Study
    # The settings that differ from the study's own, by dotted key.
    changes: Settings


def variants_of(study: Study) -> list[Variant]:
    if not study.sweep:
        return []
    base = study.model_dump(mode="json", exclude_unset=True, exclude={"sweep"})
    before, variants = dict(_leaves(study.model_dump(mode="json", exclude={"sweep"}))), []
    named = study.sweep.variants or {"": {}}
    for (label, changes), *point in product(named.items(), *study.sweep.grid.values()):
        chosen, settings = dict(zip(study.sweep.grid, point, strict=True)), base
        for key, value in (*changes.items(), *chosen.items()):
            if key.partition(".")[0] in _FIXED:
                raise InputError(
                    f"sweep: `{key}` is the same for all variants. Remove it from the sweep."
                )
            settings = merge(settings, nested(key, value))
        values = {key: _as_text(value) for key, value in chosen.items()}
        parts = [
            text if isinstance(chosen[key], dict) else f"{key.rpartition('.')[2]} {text}"
            for key, text in values.items()
        ]
        name = ", ".join(filter(None, [label, *parts]))
        own = validated(settings, f"sweep, variant {name!r}")
        after = dict(_leaves(own.model_dump(mode="json", exclude={"sweep"})))
        differing = {
            key: after.get(key)
            for key in sorted(before | after)
            if before.get(key) != after.get(key)
        }
        variants.append(Variant(name, values, own, differing))
    return variants


def _leaves(settings: Settings, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if isinstance(value, dict) and value:
            yield from _leaves(value, f"{prefix}{key}.")
        elif value is not None:
            yield prefix + key, value


def _as_text(value: Any) -> str:
    if isinstance(value, dict):
        given = ((key, _as_text(each)) for key, each in value.items() if each is not None)
        return ", ".join(text if key == "model" else f"{key} {text}" for key, text in given)
    if isinstance(value, list):
        return " + ".join(map(_as_text, value))
    return "unset" if value is None else "/".join(str(value).split("/")[-2:])

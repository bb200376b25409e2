"""Reading study files: YAML, merging, relative paths, and errors in plain words."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, get_args

import yaml
from pydantic import BaseModel, ValidationError

from shakeway.errors import InputError
from shakeway.files.text import read_text
from shakeway.study.settings import Study

Settings = dict[str, Any]


class _Loader(yaml.SafeLoader):
    """Leaves scalars as text for the schema to type: YAML would make 010 eight, 1e-5 a word."""

    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [(tag, pattern) for tag, pattern in resolvers if re.search(":(null|merge)$", tag)]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        keys = [key.value for key, _ in node.value]
        for index, (key, _) in enumerate(node.value):
            if key.value in keys[:index]:
                raise yaml.MarkedYAMLError(
                    problem=f"the key {key.value!r} is given twice", problem_mark=key.start_mark
                )
        return super().construct_mapping(node, deep)


def load_study(files: Sequence[Path], overrides: Mapping[str, Any] | None = None) -> Study:
    """Merge study files in order, then the overrides from the command line.

    A path is relative to the file that gives it; in an override, to the working directory.
    """
    merged: Settings = {"name": files[0].stem}
    for file in files:
        content = parse_yaml(read_text(file), str(file))
        if not isinstance(content, dict):
            raise InputError(f"{file}: no settings found. `shakeway init DIR` writes an example.")
        merged = merge(merged, _with_absolute_paths(content, Study, file.absolute().parent))
    merged = merge(merged, _with_absolute_paths(dict(overrides or {}), Study, Path.cwd()))
    origin = " + ".join(map(str, files))
    try:
        study = Study.model_validate(merged)
        _ = study.return_period_range
    except ValidationError as error:
        problems = dict.fromkeys(_describe(origin, problem) for problem in error.errors())
        raise InputError("\n".join(problems)) from error
    missing = [
        f"{origin}, {key}: there is no file {path}. Correct the path, relative to the study file."
        for key, path in input_files(study).items()
        if not path.exists()
    ]
    if missing:
        raise InputError("\n".join(missing))
    return study


def parse_yaml(text: str, origin: str) -> Any:
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{origin}{line}: {error.problem}. Correct the YAML.") from error
    except (yaml.YAMLError, ValueError, TypeError, RecursionError) as error:
        raise InputError(f"{origin}: this is not valid YAML. Correct it.") from error


def merge(base: Settings, changes: Mapping[str, Any]) -> Settings:
    merged = dict(base)
    for key, value in changes.items():
        both_sections = isinstance(value, dict) and isinstance(base.get(key), dict)
        merged[key] = merge(base[key], value) if both_sections else value
    return merged


def input_files(section: BaseModel, prefix: str = "") -> dict[str, Path]:
    """Every single file that the study names, by its key."""
    files: dict[str, Path] = {}
    for name, value in section:
        if isinstance(value, BaseModel):
            files |= input_files(value, f"{prefix}{name}.")
        elif isinstance(value, Path) and name not in ("folder", "results"):
            files[prefix + name] = value
        elif isinstance(value, list):
            files |= {f"{prefix}{name}[{i}]": v for i, v in enumerate(value) if isinstance(v, Path)}
    return files


def _with_absolute_paths(given: Settings, section: type[BaseModel], folder: Path) -> Settings:
    resolved = dict(given)
    for key in given.keys() & section.model_fields.keys():
        for kind in _types_within(section.model_fields[key].annotation):
            if kind is Path:
                resolved[key] = _absolute(given[key], folder)
            elif issubclass(kind, BaseModel) and isinstance(given[key], dict):
                resolved[key] = _with_absolute_paths(given[key], kind, folder)
    return resolved


def _types_within(annotation: Any) -> Iterator[type]:
    if isinstance(annotation, type):
        yield annotation
    for argument in get_args(annotation):
        yield from _types_within(argument)


def _absolute(value: Any, folder: Path) -> Any:
    if isinstance(value, list):
        return [_absolute(item, folder) if isinstance(item, str) else item for item in value]
    if isinstance(value, str):
        return os.path.realpath(folder / os.path.expanduser(value))  # noqa: PTH111
    return value


def _describe(origin: str, problem: Any) -> str:
    # Pydantic adds the member of a union that it tried to the location, as `literal[...]`.
    keys = [str(key) for key in problem["loc"] if not re.search(r"\[|^constrained-", str(key))]
    where = f"{origin}, {'.'.join(keys)}" if keys else origin
    if problem["type"] == "value_error":
        return f"{where}: {problem['ctx']['error']}"
    if problem["type"] == "missing":
        return f"{where}: this setting is missing. Add it."
    given = problem["input"]
    shown = f"this {type(given).__name__}" if isinstance(given, list | dict) else repr(given)
    if problem["type"] == "model_type":
        return f"{where}: {shown} does not fit. Give `key: value` settings under it."
    return f"{where}: {shown} does not fit. {problem['msg'].replace('Input should', 'It should')}."

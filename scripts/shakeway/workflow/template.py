"""`shakeway init`: a copy of the default study, to edit."""

import shutil
from pathlib import Path

from shakeway.base.errors import InputError
from shakeway.workflow.installation import DEFAULT_STUDY

_EXAMPLE = "schematic_bay_area"


def write_example(folder: Path) -> Path:
    """Write the study and its inputs, and return the study file."""
    study, inputs = folder / "study.yaml", folder / "inputs"
    for path in (study, inputs):
        if path.exists():
            raise InputError(f"{path} is there already. Choose another folder, or move it away.")
    text = DEFAULT_STUDY.read_text(encoding="utf-8").replace(f"{_EXAMPLE}/", "inputs/")
    try:
        inputs.mkdir(parents=True)
        for file in (DEFAULT_STUDY.parent / _EXAMPLE).iterdir():
            shutil.copyfile(file, inputs / file.name)
        study.write_text(text.replace(f"name: {_EXAMPLE}", "name: my_study"), encoding="utf-8")
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Choose another folder.") from error
    return study

"""Where the workflow's files lie, in a checkout or in an installed copy."""

import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

PACKAGE = Path(__file__).absolute().parents[1]
WORKFLOW = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]
DEFAULT_STUDY = WORKFLOW / "config" / "config.yaml"


def load_module(name: str) -> ModuleType:
    """A rule file or a script, such as `rules/traffic`. They lie outside the package."""
    key = "shakeway_" + name.replace("/", "_")
    if key not in sys.modules:
        spec = spec_from_file_location(key, WORKFLOW / f"{name}.py")
        assert spec and spec.loader
        sys.modules[key] = module_from_spec(spec)
        spec.loader.exec_module(sys.modules[key])
    return sys.modules[key]

"""A build hook: the wheel carries the workflow in shakeway/_workflow, laid out as here."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class WorkflowInWheel(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":
            root = Path(self.root)
            scripts = [
                f"scripts/{path.name}" for path in root.glob("scripts/*") if _is_script(path)
            ]
            for name in ("Snakefile", "config", "envs", "profiles", "rules", *scripts):
                build_data["force_include"][str(root / name)] = f"shakeway/_workflow/{name}"


def _is_script(path: Path) -> bool:
    """Or a stage's folder of them."""
    return path.suffix == ".py" or (path.name != "shakeway" and any(path.glob("*.py")))

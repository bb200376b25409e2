"""The versions of what Shakeway computes with."""

import platform
from functools import cache
from importlib.metadata import PackageNotFoundError, version

_LIBRARIES = ("snakemake", "numpy", "scipy", "numba", "pandas", "geopandas", "pyscipopt", "pymetis")


@cache
def library_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: _version(name) for name in _LIBRARIES}


def _version(name: str) -> str:
    try:
        return version(name)
    except PackageNotFoundError:
        return "unknown"

"""The versions of what Shakeway computes with."""

import platform
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec

_LIBRARIES = ("snakemake", "numpy", "scipy", "numba", "pandas", "geopandas", "pyscipopt", "pymetis")


@cache
def library_versions() -> dict[str, str]:
    names = [*_LIBRARIES, *["openquake.engine"] * bool(find_spec("openquake"))]
    return {"python": platform.python_version()} | {name: _version(name) for name in names}


def _version(name: str) -> str:
    try:
        return version(name)
    except PackageNotFoundError:
        return "unknown"

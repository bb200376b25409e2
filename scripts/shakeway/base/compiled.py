"""Compiled kernels, cached by all the code that can go into them."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba import njit

from shakeway.base.imports import all_imports


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Numba's `njit`, cached and free of the GIL.

    Numba notices a change only in a kernel's own file, though it compiles in what the kernel takes
    from others. It names its cache after the function, so that name gets a checksum of them all.
    """

    def compiled(function: Callable[..., Any]) -> Any:
        function.__qualname__ += "_" + _checksum_with_imports(function.__code__.co_filename)
        return njit(cache=True, nogil=True, **options)(function)

    return compiled


@cache
def _checksum_with_imports(file: str) -> str:
    sources = (path.read_bytes() for path in all_imports(Path(file))[0])
    return hashlib.sha256(b"".join(sources)).hexdigest()[:10]

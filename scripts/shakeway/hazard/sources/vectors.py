"""Vectors of three numbers inside kernels. Tuples need no memory from the heap."""

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.base.compiled import kernel

Vector = tuple[float, float, float]


@kernel()
def row(array: Floats, index: int) -> Vector:
    return array[index, 0], array[index, 1], array[index, 2]


@kernel()
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel()
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@kernel()
def plus(a: Vector, times: float, b: Vector) -> Vector:
    return a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]


@kernel()
def norm(a: Vector) -> float:
    return np.sqrt(dot(a, a))


@kernel()
def unit(a: Vector) -> Vector:
    """Zero stays zero."""
    return plus((0.0, 0.0, 0.0), 1 / max(norm(a), 1e-300), a)

"""Terms that several ground-motion models have."""

import numpy as np

from shakeway.base.arrays import Floats


def ramp(x: Floats, start: float, end: float) -> Floats:
    """From 0 at `start` to 1 at `end`, and level outside."""
    return np.clip((x - start) / (end - start), 0, 1)


def beyond(x: Floats, hinge: float = 0) -> Floats:
    return np.maximum(x - hinge, 0)


def broken_line(x: Floats, knots: list[float], values: list[float]) -> Floats:
    """`np.interp`, in the precision of `x`."""
    return np.asarray(np.interp(x, knots, values), x.dtype)


def softening(rock: Floats, ratio: Floats, c: float, n: float) -> tuple[Floats, Floats]:
    """The nonlinear site term of ASK14, CB14 and BC Hydro, and its slope in ln `rock`.

    `ratio` is Vs30 over the speed from which the ground is linear, and there both are zero.
    """
    soft, linear = rock + c * np.minimum(ratio, 1) ** n, rock + c
    return np.log(soft / linear), rock / soft - rock / linear

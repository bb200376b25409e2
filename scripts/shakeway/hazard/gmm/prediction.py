"""Evaluating a model at any measure."""

import math
from collections.abc import Iterator, Mapping
from types import EllipsisType

import numpy as np
from numpy.typing import ArrayLike

from shakeway.assets.sites import UNKNOWN_DEPTH
from shakeway.base.arrays import Floats, blocks
from shakeway.base.errors import InputError, listing
from shakeway.base.measures import parse_measure
from shakeway.hazard.gmm.catalogue import model_named
from shakeway.hazard.gmm.model import Inputs, Predictor

_DISTANCE = (0, np.inf, "Give a distance of 0 km or more.")
_LIMITS = {
    "rake": (-180, 180, "Give degrees from -180 to 180."),
    "dip": (1e-9, 90, "Give degrees above 0, up to 90."),
    **dict.fromkeys(["rjb", "rrup", "ry0", "rhypo", "width"], _DISTANCE),
    "vs30": (1e-9, np.inf, "Give a speed above 0 m/s."),
    "z1_m": (0, np.inf, "Give a depth in m, or NaN if it is unknown."),
    "z2p5_km": (0, 50, "Give a depth in km, or NaN if it is unknown."),
    "vs30_measured": (0, 1, "Give true or false."),
    "backarc": (0, 2, "Give true or false."),
    "site_region": (0, 5, "Give a whole number from 0 to 5."),
}
_CODES = ("vs30_measured", "backarc", "site_region")
_PAIRS_PER_BLOCK = 16_000


def predict(
    model: str,
    measure: str,
    *,
    mag: ArrayLike,
    rake: ArrayLike | None = None,
    dip: ArrayLike | None = None,
    ztor: ArrayLike | None = None,
    width: ArrayLike | None = None,
    hypo_depth: ArrayLike | None = None,
    rjb: ArrayLike | None = None,
    rrup: ArrayLike | None = None,
    rx: ArrayLike | None = None,
    ry0: ArrayLike | None = None,
    rhypo: ArrayLike | None = None,
    vs30: ArrayLike | None = None,
    vs30_measured: ArrayLike = False,
    z1_m: ArrayLike = np.nan,
    z2p5_km: ArrayLike = np.nan,
    backarc: ArrayLike = False,
    region: str | ArrayLike = "global",
    between_event_share: float | None = None,
) -> tuple[Floats, Floats, Floats]:
    """Return (ln median, tau, phi), each in the shape that the arguments broadcast to.

    `model` is one of ours or an OpenQuake class, and needs only its own inputs. `measure` is PGA
    or SA(period), in g, or PGV, in cm/s. Angles are in degrees, lengths in km and `vs30` in m/s.
    `z1_m` and `z2p5_km` are the depths to shear-wave speeds of 1 and 2.5 km/s. `region` is a name
    for BSSA14, and numbers for Kotha20. Between a model's periods the results are interpolated
    linearly in ln T. A model with only a total sigma needs `between_event_share`, tau^2 / sigma^2.

    >>> ln_median, tau, phi = predict("BA08", "SA(1.0)", mag=7, rake=180, rjb=[5, 50], vs30=760)
    >>> np.exp(ln_median).round(2)
    array([0.25, 0.06])
    """
    chosen, wanted = model_named(model), parse_measure(measure)
    chosen.check_measure(model, wanted)
    _check_region(model, chosen, region)
    _check_share(model, chosen, between_event_share)
    given = {
        **{"mag": mag, "rake": rake, "dip": dip, "ztor": ztor, "width": width},
        **{"hypo_depth": hypo_depth, "rjb": rjb, "rrup": rrup, "rx": rx, "ry0": ry0},
        **{"rhypo": rhypo, "vs30": vs30, "vs30_measured": vs30_measured, "backarc": backarc},
        **{"z1_m": z1_m, "z2p5_km": z2p5_km},
        "site_region": 0 if isinstance(region, str) else region,
    }
    arrays = {name: _checked(name, value) for name, value in given.items() if value is not None}
    if lacking := [name for name in ("mag", *chosen.needs) if name not in arrays]:
        raise InputError(f"{model} needs {listing(lacking, 20)} too. Give them.")
    shape = _common_shape(arrays)
    needed = {name: arrays[name] for name in ("mag", *chosen.needs)}
    result = np.empty((3, *shape))
    for rows, block in _in_blocks(needed, shape):
        inputs = Inputs(
            **block,
            region=region if isinstance(region, str) else "global",
            between_event_share=between_event_share or 0,
        )
        result[0, rows], result[1, rows], result[2, rows] = chosen.at(wanted, inputs)
    return result[0], result[1], result[2]


def _check_region(name: str, model: Predictor, region: str | ArrayLike) -> None:
    """Numbers are passed over like any other input, unless the model expects a name."""
    is_known = region in model.regions if isinstance(region, str) else len(model.regions) == 1
    if not is_known:
        numbers = " or a number from 0 to 5" * ("site_region" in model.needs)
        raise InputError(
            f"{name} has no region {region!r}. Use one of {listing(model.regions)}{numbers}."
        )


def _check_share(name: str, model: Predictor, share: float | None) -> None:
    if share is None and not model.splits_sigma:
        raise InputError(f"{name} has only a total sigma. Give between_event_share too.")
    if share is not None and not 0 <= share < 1:
        raise InputError(f"between_event_share is {share:g}. Give a share from 0 to below 1.")


def _checked(name: str, value: ArrayLike) -> Floats:
    shown = name.removeprefix("site_")
    try:
        array = np.asarray(value, float)
    except (TypeError, ValueError):
        raise InputError(f"{shown} is {str(value)[:60]!r}. Give numbers.") from None
    if name in ("z1_m", "z2p5_km") and (array == UNKNOWN_DEPTH).any():
        array = np.where(array == UNKNOWN_DEPTH, np.nan, array)
    if name not in _LIMITS:
        return array
    low, high, remedy = _LIMITS[name]
    bad = (array < low) | (array > high)
    if name in _CODES:
        bad |= array != np.rint(array)
    if bad.any():
        raise InputError(f"{shown} is {array[bad].flat[0]:g}. {remedy}")
    return array


def _common_shape(arrays: Mapping[str, Floats]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(each.shape for each in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {each.shape}" for name, each in arrays.items() if each.ndim)
        raise InputError(f"The shapes do not broadcast together: {shapes}. Correct them.") from None


def _in_blocks(
    arrays: dict[str, Floats], shape: tuple[int, ...]
) -> Iterator[tuple[slice | EllipsisType, dict[str, Floats]]]:
    """Cut along the first axis, so that a model's intermediate arrays stay in the cache."""
    if not shape:
        yield ..., arrays
        return
    is_cut = {name: each.ndim == len(shape) and len(each) > 1 for name, each in arrays.items()}
    for rows in blocks(shape[0], 1 + _PAIRS_PER_BLOCK // max(math.prod(shape[1:]), 1)):
        yield rows, {name: each[rows] if is_cut[name] else each for name, each in arrays.items()}

"""Evaluating a model at any measure."""

import numpy as np
from numpy.typing import ArrayLike

from shakeway.base.arrays import Floats
from shakeway.base.errors import InputError, listing
from shakeway.base.measures import Measure, parse_measure
from shakeway.hazard.gmm.catalogue import model_named
from shakeway.hazard.gmm.model import SITE_PROPERTIES, Inputs, Model, Motion

# How OpenQuake's files say that a basin's depth is unknown.
UNKNOWN_DEPTH = -999
_DISTANCE = (0, np.inf, "Give a distance of 0 km or more.")
_LIMITS = {
    "rake": (-180, 180, "Give degrees from -180 to 180."),
    "dip": (1e-9, 90, "Give degrees above 0, up to 90."),
    **dict.fromkeys(["rjb", "rrup", "ry0", "rhypo", "width"], _DISTANCE),
    "vs30": (1e-9, np.inf, "Give a speed above 0 m/s."),
    "z1_m": (0, np.inf, "Give a depth in m, or NaN if it is unknown."),
    "z2p5_km": (0, 50, "Give a depth in km, or NaN if it is unknown."),
}
_CODES = {"vs30_measured": (0, 1), "backarc": (0, 1, 2), "site_region": (0, 1, 2, 3, 4, 5)}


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
) -> tuple[Floats, Floats, Floats]:
    """Return (ln median, tau, phi), each in the shape that the arguments broadcast to.

    `model` is one of ours or an OpenQuake class, and needs only its own inputs. `measure` is PGA
    or SA(period), in g, or PGV, in cm/s. Angles are in degrees, lengths in km and `vs30` in m/s.
    `z1_m` and `z2p5_km` are the depths to shear-wave speeds of 1 and 2.5 km/s. `region` is a name
    for BSSA14, and numbers for Kotha20. Between a model's periods the results are interpolated
    linearly in ln T.

    >>> ln_median, tau, phi = predict("BA08", "SA(1.0)", mag=7, rake=180, rjb=[5, 50], vs30=760)
    >>> np.exp(ln_median).round(2)
    array([0.25, 0.06])
    """
    chosen = model_named(model)
    if isinstance(region, str) and region not in chosen.regions:
        numbers = " or a number from 0 to 5" * ("site_region" in chosen.needs)
        raise InputError(
            f"{model} has no region {region!r}. Use one of {listing(chosen.regions)}{numbers}."
        )
    given = {
        **{"mag": mag, "rake": rake, "dip": dip, "ztor": ztor, "width": width},
        **{"hypo_depth": hypo_depth, "rjb": rjb, "rrup": rrup, "rx": rx, "ry0": ry0},
        **{"rhypo": rhypo, "vs30": vs30, "vs30_measured": vs30_measured, "backarc": backarc},
        **{"z1_m": z1_m, "z2p5_km": z2p5_km},
        "site_region": None if isinstance(region, str) else region,
    }
    arrays = {name: _checked(name, value) for name, value in given.items() if value is not None}
    if lacking := [name for name in chosen.needs if name not in (*arrays, *SITE_PROPERTIES)]:
        raise InputError(f"{model} needs {listing(lacking, 20)} too. Give them.")
    try:
        result = np.empty((3, *np.broadcast_shapes(*(each.shape for each in arrays.values()))))
    except ValueError:
        shapes = ", ".join(f"{name} {each.shape}" for name, each in arrays.items() if each.ndim)
        raise InputError(f"The shapes do not broadcast together: {shapes}. Correct them.") from None
    inputs = Inputs(
        **{name: arrays[name] for name in ("mag", *chosen.needs) if name in arrays},
        region=region if isinstance(region, str) else "global",
    )
    result[0], result[1], result[2] = evaluate(model, parse_measure(measure), inputs)
    return result[0], result[1], result[2]


def evaluate(name: str, measure: Measure, inputs: Inputs) -> Motion:
    """For inputs that are known to be sound."""
    model = model_named(name)
    (row, weight), *others = _rows_for(name, model, measure)
    rows = model.single_rows if inputs.mag.dtype == np.float32 else model.rows
    pga = rows[Measure("PGA")]
    motion = model.evaluate(rows[row], pga, inputs)
    if not others:
        return motion
    longer = model.evaluate(rows[others[0][0]], pga, inputs)
    mean, tau, phi = (weight * a + (1 - weight) * b for a, b in zip(motion, longer, strict=True))
    return np.asarray(mean), tau, phi


def _checked(name: str, value: ArrayLike) -> Floats:
    shown = name.removeprefix("site_")
    try:
        array = np.asarray(value, float)
    except (TypeError, ValueError):
        raise InputError(f"{shown} is {str(value)[:60]!r}. Give numbers.") from None
    if name in ("z1_m", "z2p5_km"):
        array = np.where(array == UNKNOWN_DEPTH, np.nan, array)
    if name in _CODES:
        bad, remedy = ~np.isin(array, _CODES[name]), f"Use one of {listing(_CODES[name], 6)}."
    else:
        low, high, remedy = _LIMITS.get(name, (-np.inf, np.inf, ""))
        bad = (array < low) | (array > high)
    if bad.any():
        raise InputError(f"{shown} is {array[bad].flat[0]:g}. {remedy}")
    return array


def _rows_for(name: str, model: Model, measure: Measure) -> list[tuple[Measure, float]]:
    """The rows of the table to evaluate, with their weights."""
    if measure in model.rows:
        return [(measure, 1.0)]
    periods = sorted(row.period for row in model.rows if row.kind == "SA")
    if measure.kind != "SA":
        raise InputError(f"{name} has no {measure}. Choose another measure, or another model.")
    if not periods[0] < measure.period < periods[-1]:
        raise InputError(
            f"{name} has no {measure}. Choose a period from {periods[0]:g} to {periods[-1]:g} s."
        )
    above = int(np.searchsorted(periods, measure.period))
    short, long = periods[above - 1], periods[above]
    weight = float(np.log(measure.period / short) / np.log(long / short))
    return [(Measure("SA", short), 1 - weight), (Measure("SA", long), weight)]

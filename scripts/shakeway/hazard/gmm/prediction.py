"""Evaluating a model at any measure."""

from importlib import import_module

import numpy as np
from numpy.typing import ArrayLike

from shakeway.base.arrays import Floats
from shakeway.base.errors import InputError, listing
from shakeway.base.measures import Measure, parse_measure
from shakeway.hazard.gmm.model import Inputs, Model
from shakeway.study.sources import MODEL_NAMES


def model_named(name: str) -> Model:
    if name not in MODEL_NAMES:
        raise InputError(
            f"{name!r} is not a ground-motion model. Use one of {listing(MODEL_NAMES, 20)}."
        )
    return import_module(f"shakeway.hazard.gmm.models.{name}").MODEL


def predict(
    model: str,
    measure: str,
    *,
    mag: ArrayLike,
    rake: ArrayLike,
    rjb: ArrayLike,
    vs30: ArrayLike,
    z1_m: ArrayLike = np.nan,
    region: str = "global",
) -> tuple[Floats, Floats, Floats]:
    """Return (ln median, tau, phi), each in the shape that the arguments broadcast to.

    `measure` is PGA or SA(period), in g, or PGV, in cm/s. `rake` is in degrees, `rjb` in km and
    `vs30` in m/s. Between a model's periods the results are interpolated linearly in ln T.
    Only BSSA14 has regions, and uses `z1_m`, the depth to a shear-wave speed of 1 km/s.

    >>> ln_median, tau, phi = predict("BA08", "SA(1.0)", mag=7, rake=180, rjb=[5, 50], vs30=760)
    >>> np.exp(ln_median).round(2)
    array([0.25, 0.06])
    """
    chosen = model_named(model)
    if region not in chosen.regions:
        raise InputError(f"{model} has no region {region!r}. Use one of {listing(chosen.regions)}.")
    arrays = [np.asarray(each, float) for each in (mag, rake, rjb, vs30, z1_m)]
    inputs = Inputs._make([*arrays, region])
    _check(inputs)
    result = np.zeros((3, *np.broadcast_shapes(*(each.shape for each in arrays))))
    for row, weight in _rows_for(model, chosen, parse_measure(measure)):
        motion = chosen.evaluate(chosen.rows[row], chosen.rows[Measure("PGA")], inputs)
        for index, part in enumerate(motion):
            result[index] += weight * part
    return result[0], result[1], result[2]


def _check(inputs: Inputs) -> None:
    for name, bad, remedy in (
        ("rake", np.abs(inputs.rake) > 180, "Give degrees from -180 to 180."),
        ("rjb", inputs.rjb < 0, "Give a distance of 0 km or more."),
        ("vs30", inputs.vs30 <= 0, "Give a speed above 0 m/s."),
    ):
        if bad.any():
            raise InputError(f"{name} is {getattr(inputs, name)[bad].flat[0]:g}. {remedy}")


def _rows_for(name: str, model: Model, measure: Measure) -> list[tuple[Measure, float]]:
    """The rows of the table to evaluate, with their weights."""
    if measure in model.rows:
        return [(measure, 1.0)]
    periods = sorted(row.period for row in model.rows if row.kind == "SA")
    if not periods[0] < measure.period < periods[-1]:
        raise InputError(
            f"{name} has no {measure}. Choose a period from {periods[0]:g} to {periods[-1]:g} s."
        )
    above = int(np.searchsorted(periods, measure.period))
    short, long = periods[above - 1], periods[above]
    weight = float(np.log(measure.period / short) / np.log(long / short))
    return [(Measure("SA", short), 1 - weight), (Measure("SA", long), weight)]

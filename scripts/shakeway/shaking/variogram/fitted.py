"""The fitted model, as variogram/model.json holds it and the maps use it."""

import json
import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from shakeway.base.errors import InputError, listing
from shakeway.base.measures import Measure, parse_measure
from shakeway.shaking.fields.kernels import Kernel, kernel_of
from shakeway.shaking.variogram.fitting import range_line
from shakeway.study.variogram import Fitting

_log = logging.getLogger(__name__)


def describe_model(ranges: Mapping[Measure, float], settings: Fitting) -> dict[str, Any]:
    line = range_line(ranges)
    return {
        **settings.values("estimator", "form", "fit"),
        "range_km": {str(measure): km for measure, km in ranges.items()},
        "line": line and {"intercept_km": line[0], "slope_km_per_s": line[1]},
    }


def fitted_kernels(path: Path, measures: Sequence[Measure]) -> dict[Measure, Kernel]:
    """A measure's own range if it was fitted, and else that of the line b(T)."""
    model = json.loads(path.read_text(encoding="utf-8"))
    ranges, line = (
        {parse_measure(name): km for name, km in model["range_km"].items()},
        model["line"],
    )
    longest, kernels = max(measure.period for measure in ranges), {}
    for measure in measures:
        km = ranges.get(measure, 0)
        if not km and line and measure.kind != "PGV" and measure.period <= longest:
            km = line["intercept_km"] + line["slope_km_per_s"] * measure.period
        if km <= 0:
            raise InputError(
                f"maps.correlation: the fit to {listing(ranges, 12)} gives no range for {measure}. "
                "Add records of it or of periods round it, or choose another model."
            )
        _log.info(f"{measure} has the fitted {model['form']} range {km:.3g} km.")
        kernels[measure] = kernel_of(model["form"], km)
    return kernels

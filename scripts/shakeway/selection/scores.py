"""Scoring subsets, against the baseline that they were fitted to and against others."""

from typing import Any

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.base.curves import mean_curve_error
from shakeway.selection.baseline import Baseline
from shakeway.selection.subset import Subset

_FITTED_ERRORS = ("mhce", "mpmce_proxy", "mpmce_target")


def errors_of(
    subset: Subset | None, baseline: Baseline, exact: Floats | None, second: Baseline | None
) -> dict[str, float | None]:
    """MHCE and MPMCE as fractions, None where unknown. With no subset, those of the baseline."""
    hazard = baseline.subset_hazard(subset) if subset else baseline.hazard.intensity
    errors: dict[str, float | None] = {}
    for suffix, reference in (("", baseline), ("_second_seed", second)):
        errors |= dict.fromkeys(name + suffix for name in _FITTED_ERRORS)
        if reference:
            errors[f"mhce{suffix}"] = mean_curve_error(hazard, reference.hazard.intensity)
            for role, name in baseline.fitted.items():
                error = mean_curve_error(baseline.curve(name, subset), reference.curve(name))
                errors[f"mpmce_{role}{suffix}"] = error
    errors["mhce_exact"] = None if exact is None else mean_curve_error(hazard, exact)
    return errors


def score(errors: dict[str, Any]) -> float:
    """The sum of the errors against the baseline. The others stay out, so they remain honest."""
    return sum(errors[name] or 0 for name in _FITTED_ERRORS)


def describe(subset: Subset) -> dict[str, Any]:
    is_grid_point = subset.method != "all_sites"
    return {
        "method": subset.method,
        "maps": len(subset.maps),
        "fitted_sites": len(subset.sites) if is_grid_point else None,
        "fitted_return_periods": subset.return_periods if is_grid_point else None,
        "candidates": subset.candidates or None,
        "alpha": subset.alpha if is_grid_point else None,
        "status": subset.status or None,
        "gap": None if np.isnan(subset.gap) else subset.gap,
    }

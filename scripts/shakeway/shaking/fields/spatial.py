"""Published models of the spatial correlation of one measure's within-event residuals."""

import math

from shakeway.base.errors import InputError
from shakeway.base.measures import Measure
from shakeway.shaking.fields.kernels import Kernel, kernel_of
from shakeway.study.maps import Correlation

# Ranges in km of PGA and PGV, the line b(T) of SA, and its longest period.
_ESPOSITO_IERVOLINO = {"ESD": (13.5, 21.5, 11.7, 12.7, 2.85), "ITACA": (11.5, 14.5, 8.6, 11.6, 2.0)}
_NORTHERN_IRAN = {"PGA": 16.0, "SA(0.3)": 21.0, "SA(1.0)": 14.9}


def spatial_kernel(settings: Correlation, measure: Measure) -> Kernel:
    match settings.model:
        case "jayaram_baker_2009":
            return Kernel("stable", _jayaram_baker_km(measure, settings.vs30_clustered))
        case "esposito_iervolino":
            return Kernel("stable", _esposito_iervolino_km(measure, settings.dataset))
        case "goda_hong_2008":
            return _goda_hong(measure)
        case "northern_iran":
            # Garakaninezhad, Bastami & Soghrat (2017), J. Seismol.
            if str(measure) not in _NORTHERN_IRAN:
                raise not_covered(settings.model, measure, ", ".join(_NORTHERN_IRAN))
            return Kernel("stable", _NORTHERN_IRAN[str(measure)])
        case "none" | "full":
            return Kernel(settings.model)
    return kernel_of(settings.model, settings.range_km or math.nan)


def not_covered(model: str, measure: Measure, covered: str) -> InputError:
    return InputError(
        f"maps: {model} has no {measure}, only {covered}. Choose another model or measure."
    )


def _jayaram_baker_km(measure: Measure, vs30_clustered: bool) -> float:
    """Jayaram & Baker (2009), Earthq. Eng. Struct. Dyn. 38(15). PGV is taken as SA(1.0)."""
    period = 1.0 if measure.kind == "PGV" else measure.period
    if period > 10:
        raise not_covered("jayaram_baker_2009", measure, "periods up to 10 s")
    if period >= 1:
        return 22.0 + 3.7 * period
    return 40.7 - 15.0 * period if vs30_clustered else 8.5 + 17.2 * period


def _esposito_iervolino_km(measure: Measure, dataset: str) -> float:
    """Esposito & Iervolino (2011, 2012), BSSA 101(5) and 102(6)."""
    pga, pgv, intercept, slope, longest = _ESPOSITO_IERVOLINO[dataset]
    if measure.kind != "SA":
        return pga if measure.kind == "PGA" else pgv
    if not 0.1 <= measure.period <= longest:
        raise not_covered(
            f"esposito_iervolino ({dataset})", measure, f"PGA, PGV and 0.1 to {longest:g} s"
        )
    return intercept + slope * measure.period


def _goda_hong(measure: Measure) -> Kernel:
    """Goda & Hong (2008), BSSA 98(1), for California: exp(-decay h^power)."""
    if measure.kind == "PGA":
        decay, power = 0.93, 0.49
    elif 0.1 <= measure.period <= 3:
        decay, power = 0.62 - 0.16 * math.log(measure.period), 0.5
    else:
        raise not_covered("goda_hong_2008", measure, "PGA and 0.1 to 3 s")
    return Kernel("stable", (3 / decay) ** (1 / power), power)

"""The filters on rate, magnitude and distance. Each accounts for what it drops."""

import numpy as np

from shakeway.base.arrays import Flags
from shakeway.base.errors import InputError
from shakeway.hazard.sources.ledger import Ledger
from shakeway.hazard.sources.ruptures import Ruptures
from shakeway.study.sources import Filters

TOO_FAR, TOO_RARE = "dropped by max_distance_km", "dropped by min_rate"


def passing(
    ruptures: Ruptures,
    settings: Filters,
    ledger: Ledger,
    near: Flags | None = None,
    left: Flags | None = None,
) -> Flags:
    """A rupture is counted under the first filter that drops it. Others have `left` these."""
    failing = {
        "dropped for a rate of zero": ruptures.rate == 0,
        TOO_FAR: None if near is None else ~near,
        "dropped by min_magnitude": ruptures.magnitude < (settings.min_magnitude or -np.inf),
        "dropped by max_magnitude": ruptures.magnitude > (settings.max_magnitude or np.inf),
        TOO_RARE: ruptures.rate < settings.min_rate,
    }
    kept = np.ones(len(ruptures), bool) if left is None else left.copy()
    for step, fails in failing.items():
        if fails is not None and (dropped := kept & fails).any():
            ledger.note(step, dropped.sum(), ruptures.rate[dropped].sum())
            kept &= ~fails
    return kept


def nothing_left(origin: object, ledger: Ledger) -> InputError:
    steps = "; ".join(f"{row.step}: {row.ruptures:,}" for row in ledger.table().itertuples())
    return InputError(
        f"{origin}: no rupture is left ({steps or 'none was read'}). Loosen hazard.min_rate and "
        "the other filters, or correct the sources."
    )

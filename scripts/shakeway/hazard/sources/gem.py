"""The attributes of GEM's active fault databases (Styron & Pagani 2020), under our names."""

import re

import numpy as np

from shakeway.files.tables import Column, Table
from shakeway.hazard.sources import columns

# The second name is a shapefile's.
_OURS = {
    ("average_dip", "average_di"): columns.DIP,
    ("average_rake", "average_ra"): columns.RAKE,
    ("upper_seis_depth", "upper_seis"): columns.TOP,
    ("lower_seis_depth", "lower_seis"): columns.BOTTOM,
    ("net_slip_rate", "net_slip_r"): columns.SLIP_RATE,
}
_LEVELS = (columns.RATE, columns.A_VALUE, columns.RATES)
# (likeliest, least, most), of which the last two may be empty.
_TRIPLE = re.compile(r"\(\s*([^,()]*?)\s*,[^,()]*,[^,()]*\)")


def with_gem_attributes(table: Table) -> Table:
    """They fill in what our own columns leave empty."""
    for names, ours in _OURS.items():
        theirs = Column.named(*names)
        is_wanted = table.filled(theirs) & ~table.filled(ours)
        if ours is columns.SLIP_RATE:
            is_wanted &= ~np.any([table.filled(level) for level in _LEVELS], axis=0)
        if is_wanted.any():
            likeliest = [_TRIPLE.sub(r"\1", cell) for cell in table.cells(theirs)]
            cells = np.where(is_wanted, likeliest, table.text(ours, default=""))
            table = table.with_columns(**{ours.names[0]: cells})
    return table

"""A few candidates, with new rates, that reach given rates of exceedance."""

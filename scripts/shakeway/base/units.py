"""Factors to the units used inside: hours, kilometres and g."""

CM_S2_PER_G = 980.665
HOURS = {"s": 1 / 3600, "min": 1 / 60, "h": 1.0}
KILOMETRES = {"m": 1e-3, "km": 1.0, "ft": 0.3048e-3, "mi": 1.609344}
METRES_PER_INCH = 0.0254

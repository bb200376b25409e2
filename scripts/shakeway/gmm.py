"""Ground-motion models, from Python: ln Y = ln median + tau eta + phi eps."""

from shakeway.hazard.gmm.prediction import predict

__all__ = ["predict"]

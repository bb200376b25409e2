"""Ground-motion models: ln Y = ln median + tau eta + phi eps."""

from shakeway.gmm.prediction import predict

__all__ = ["predict"]

"""What every method of simulation gives."""

from typing import Protocol

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.shaking.fields.kernels import Kernel


class Field(Protocol):
    """A linear map from independent standard normals to a correlated standard normal field."""

    noise_size: int
    # The most by which keeping the model valid, against round-off, changed a covariance.
    repair: float

    def correlate(self, noise: Floats) -> Floats:
        """From (field, noise_size) to (field, position), in single precision."""


class TrivialField:
    """No correlation, or full."""

    repair = 0.0

    def __init__(self, kernel: Kernel, positions: int) -> None:
        self.noise_size, self._is_full = positions, kernel.form == "full"

    def correlate(self, noise: Floats) -> Floats:
        return np.broadcast_to(noise[:, :1], noise.shape) if self._is_full else noise

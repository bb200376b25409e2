"""Fields by the fast Fourier transform: on a regular grid, or read off a fine one."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from shakeway.base.arrays import Floats, Integers
from shakeway.shaking.fields.embedding import Lattice, Spectrum
from shakeway.shaking.fields.kernels import Kernel

# North and east of a cell's first corner.
_CORNERS = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])


class SpectralField:
    """Positions come row by row."""

    def __init__(self, lattice: Lattice, spectrum: Spectrum) -> None:
        self.lattice, (self._amplitude, self.repair) = lattice, spectrum
        self.noise_size = self._amplitude.size

    def correlate(self, noise: Floats) -> Floats:
        """The real and imaginary parts of one transform are two fields, so give an even number."""
        rows, columns, _ = self.lattice
        coefficients = (
            np.ascontiguousarray(noise).reshape(-1, 2 * self.noise_size).view(np.complex64)
        )
        coefficients = coefficients.reshape(-1, *self._amplitude.shape) * self._amplitude
        wanted = fft.fft(coefficients, axis=2, overwrite_x=True)[:, :, :columns]
        wanted = fft.fft(wanted, axis=1)[:, :rows]
        return np.stack([wanted.real, wanted.imag], axis=1).reshape(len(noise), -1)

    def implied_covariance(self) -> Floats:
        """Over the lags (north, east) of the torus; a negative lag counts from the end."""
        return fft.fft2(self._amplitude.astype(float) ** 2).real


class Placement(NamedTuple):
    """Scattered points on a lattice: over (corner, point), the cell's corners and their weights."""

    lattice: Lattice
    corner: Integers
    weight: Floats


def place(east_north: Floats, cell_km: float, stretch: Floats) -> Placement:
    north_east = (east_north - east_north.min(axis=0))[:, ::-1] / cell_km
    cell = north_east.astype(np.int64)
    rows, columns = (cell.max(axis=0) + 2).tolist()
    corner = (cell @ [columns, 1]) + (_CORNERS @ [columns, 1])[:, None]
    weight = (1 - np.abs(north_east - cell - _CORNERS[:, None])).prod(axis=2)
    return Placement(Lattice(rows, columns, cell_km * stretch), corner, weight.astype(np.float32))


class InterpolatedField:
    """Bilinear interpolation loses the variation in a cell. Each point's own noise restores it."""

    def __init__(self, grid: SpectralField, placement: Placement, kernel: Kernel) -> None:
        self._grid, self._placement, self.repair = grid, placement, grid.repair
        self.noise_size = grid.noise_size + placement.weight.shape[1]
        lags = (_CORNERS[:, None] - _CORNERS)[..., ::-1] @ placement.lattice.step.T
        kept = (placement.weight * (kernel(np.linalg.norm(lags, axis=2)) @ placement.weight)).sum(
            axis=0
        )
        self._own = np.sqrt(np.maximum(1 - kept, 0)).astype(np.float32)

    def correlate(self, noise: Floats) -> Floats:
        on_grid = self._grid.correlate(noise[:, : self._grid.noise_size])
        field = self._own * noise[:, self._grid.noise_size :]
        for corner, weight in zip(self._placement.corner, self._placement.weight, strict=True):
            field += weight * on_grid.take(corner, axis=1)
        return field

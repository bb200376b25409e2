"""Choosing a method of simulation, and building its fields."""

import logging
import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from shakeway.assets.sites import Sites
from shakeway.base.errors import InputError
from shakeway.base.geo import middle, plane_about_middle, to_plane, unit_vectors
from shakeway.shaking.fields.base import Field, TrivialField
from shakeway.shaking.fields.covariance import CovarianceField, covariance_bytes
from shakeway.shaking.fields.embedding import Lattice, exact_spectra, wu_baker_spectrum
from shakeway.shaking.fields.kernels import Kernel, isotropic_points, stretch
from shakeway.shaking.fields.off_grid import OffGridField
from shakeway.shaking.fields.spectral import InterpolatedField, SpectralField, place
from shakeway.study.maps import Simulation

# Beyond these numbers of positions `auto` leaves the covariance method, whose cost is cubic.
_COVARIANCE_ON_GRID, _COVARIANCE_SCATTERED = 2500, 10_000
_BYTES_PER_CELL = 80
_CELLS_PER_RANGE = 200
_MOST_DEFAULT_CELLS_ACROSS = 2000
_log = logging.getLogger(__name__)


class _DoesNotFit(InputError):
    """The method cannot serve these sites on this machine, but another may."""


def memory_at_hand() -> int:
    """The machine's memory, or its container's. Free memory would change from run to run."""
    machine, limit = (
        os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"),
        Path("/sys/fs/cgroup/memory.max"),
    )
    text = limit.read_text().strip() if os.access(limit, os.R_OK) else ""
    return min(machine, int(text)) if text.isdecimal() else machine


def build_fields(
    sites: Sites,
    kernels: Sequence[Kernel],
    settings: Simulation,
    threads: int,
    memory: int,
    grid: Sites | None = None,
) -> tuple[str, dict[Kernel, Field]]:
    """The method, and a field for each kernel.

    The sites must have distinct positions. If the first of them are a regular grid, that is `grid`.
    """
    spatial = [kernel for kernel in kernels if kernel.is_spatial]
    fields: dict[Kernel, Field] = {
        k: TrivialField(k, len(sites)) for k in kernels if not k.is_spatial
    }
    if not spatial:
        return "direct", fields
    *preferred, last = (
        [settings.method] if settings.method != "auto" else _by_preference(grid or sites, spatial)
    )
    for method in (*preferred, last):
        try:
            if method == "spectral" and grid:
                built = _beyond_grid(sites, grid, spatial, settings, memory // 2)
            else:
                built = _BUILDERS[method](sites, spatial, settings, threads, memory // 2)
        except _DoesNotFit:
            if method == last:
                raise
        else:
            break
    return method, fields | dict(zip(spatial, built, strict=True))


def _by_preference(sites: Sites, kernels: Sequence[Kernel]) -> list[str]:
    is_small = len(sites) <= (_COVARIANCE_ON_GRID if sites.columns else _COVARIANCE_SCATTERED)
    is_smooth = any(kernel.is_smooth for kernel in kernels)
    methods = ["covariance"] if is_small else []
    methods += ["spectral"] if sites.columns or is_smooth else []
    return methods + ([] if is_smooth else ["sequential"])


def _covariance(
    sites: Sites, kernels: Sequence[Kernel], settings: Simulation, threads: int, memory: int
) -> list[Field]:
    if (needed := covariance_bytes(len(sites), len(kernels))) > memory:
        raise _DoesNotFit(
            f"maps.method: covariance needs {needed / 1e9:,.1f} GB for {len(sites):,} positions, "
            "more "
            "than half of this machine's memory. Use `auto`."
        )
    points = isotropic_points(sites.lon, sites.lat, settings.correlation.anisotropy)
    return [CovarianceField(points, kernel) for kernel in kernels]


def _sequential(
    sites: Sites, kernels: Sequence[Kernel], settings: Simulation, threads: int, memory: int
) -> list[Field]:
    from shakeway.shaking.fields.ordering import order_points  # Only this method needs numba.
    from shakeway.shaking.fields.sequential import SequentialField

    if any(kernel.is_smooth for kernel in kernels):
        raise InputError(
            "maps.method: sequential cannot follow the gaussian model, whose near neighbours do "
            "not "
            "screen off far ones. Use `auto`."
        )
    points = isotropic_points(sites.lon, sites.lat, settings.correlation.anisotropy)
    ordering = order_points(points, settings.neighbours, threads)
    return [SequentialField(points, ordering, kernel, threads) for kernel in kernels]


def _spectral(
    sites: Sites, kernels: Sequence[Kernel], settings: Simulation, threads: int, memory: int
) -> list[Field]:
    stretched = stretch(settings.correlation.anisotropy)
    if sites.columns:
        lattice = Lattice(len(sites) // sites.columns, sites.columns, sites.spacing_km * stretched)
        return list(_on_lattice(lattice, kernels, settings.embedding, memory))
    if settings.embedding != "exact":
        raise InputError(
            f"maps.embedding: `{settings.embedding}` is for a grid of sites. Remove it."
        )
    plane, most_stretch = plane_about_middle(sites.lon, sites.lat), np.linalg.norm(stretched, 2)
    fine = min(kernel.range_km for kernel in kernels) / most_stretch / _CELLS_PER_RANGE
    # A smooth field needs fewer cells, and cannot afford more: it must be padded by whole ranges.
    fine *= 5 if all(kernel.is_smooth for kernel in kernels) else 1
    cell_km = settings.cell_km or max(
        fine, np.ptp(plane, axis=0).max() / _MOST_DEFAULT_CELLS_ACROSS
    )
    placement = place(plane, cell_km, stretched)
    grids = _on_lattice(placement.lattice, kernels, "exact", memory)
    lost = max(1 - float(kernel(np.array(cell_km * most_stretch))) for kernel in kernels)
    _log.log(
        logging.WARNING if lost > 0.1 else logging.INFO,
        f"The sites are read off a grid of {cell_km:.3g} km. Within a cell their correlation is "
        "too "
        f"low by up to {lost:.2g}.",
    )
    return [
        InterpolatedField(grid, placement, kernel)
        for grid, kernel in zip(grids, kernels, strict=True)
    ]


def _beyond_grid(
    sites: Sites, grid: Sites, kernels: Sequence[Kernel], settings: Simulation, memory: int
) -> list[Field]:
    plane = to_plane(unit_vectors(sites.lon, sites.lat), *middle(grid.lon, grid.lat))
    nodes, others = np.split(plane @ stretch(settings.correlation.anisotropy).T, [len(grid)])
    return [
        OffGridField(field, nodes, grid.columns, others, kernel)
        for field, kernel in zip(
            _spectral(grid, kernels, settings, 1, memory), kernels, strict=True
        )
    ]


def _on_lattice(
    lattice: Lattice, kernels: Sequence[Kernel], embedding: str, memory: int
) -> list[SpectralField]:
    if embedding == "exact":
        spectra = exact_spectra(lattice, kernels, memory // _BYTES_PER_CELL)
    else:
        _log.warning(f"The embedding `{embedding}` is biased, and is only for comparison.")
        spectra = [
            wu_baker_spectrum(lattice, k, 3 if embedding == "enlarged" else 1) for k in kernels
        ]
    if spectra is None:
        raise _DoesNotFit(
            f"maps.method: spectral cannot be exact on {lattice.rows:,} x {lattice.columns:,} "
            "cells in "
            "half of this machine's memory. Use a coarser grid or maps.cell_km, or another method."
        )
    return [SpectralField(lattice, spectrum) for spectrum in spectra]


_BUILDERS = {"covariance": _covariance, "spectral": _spectral, "sequential": _sequential}

"""The residuals of all measures, whatever the method, as a sum of independent components."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.base.measures import Measure
from shakeway.shaking.fields import joint_models
from shakeway.shaking.fields.between_measures import correlation_matrix
from shakeway.shaking.fields.kernels import WHITE, Kernel
from shakeway.shaking.fields.matrices import loadings_of, nearest_valid
from shakeway.shaking.fields.spatial import spatial_kernel
from shakeway.study.maps import Simulation

_JOINT_MODELS = {
    "loth_baker_2013": joint_models.loth_baker,
    "markhvida_2018": joint_models.markhvida,
}


class Component(NamedTuple):
    """Measure i gets loadings[i] @ (independent noises), given the correlation kernels[i]."""

    loadings: Floats
    kernels: tuple[Kernel, ...]

    @classmethod
    def of(cls, loadings: Floats, kernel: Kernel) -> "Component":
        return cls(loadings, (kernel,) * len(loadings))


class ResidualModel(NamedTuple):
    # Lower triangular: eta = between_event @ (independent normals).
    between_event: Floats
    within_event: list[Component]

    @property
    def kernels(self) -> list[Kernel]:
        return list(dict.fromkeys(k for component in self.within_event for k in component.kernels))


def residual_model(
    settings: Simulation,
    measures: Sequence[Measure],
    fitted: Mapping[Measure, Kernel] | None = None,
) -> ResidualModel:
    """`fitted` has each measure's kernel, for the correlation model `fitted`."""
    correlation, between = settings.correlation, settings.between_measures
    rho = correlation_matrix(measures, between.model)
    mixing: Floats = np.linalg.cholesky(rho)
    if correlation.model in _JOINT_MODELS:
        structures = _JOINT_MODELS[correlation.model](measures)
        if correlation.model == "loth_baker_2013":
            what = "the interpolated correlations of loth_baker_2013"
            structures = {kernel: nearest_valid(b, what) for kernel, b in structures.items()}
        return ResidualModel(
            mixing, [Component.of(loadings_of(b), k) for k, b in structures.items()]
        )

    is_conditional = between.method == "conditional"
    spatial = [measures[0]] * len(measures) if is_conditional else measures
    kernels = tuple(fitted[m] if fitted else spatial_kernel(correlation, m) for m in spatial)
    shared, own = mixing, np.zeros((len(measures), 0))
    if is_conditional:
        # Iervolino et al. (2010): eps_i = rho_i eps_1 + sqrt(1 - rho_i^2) x white noise.
        shared, own = rho[:, :1], np.diag(np.sqrt(1 - rho[0] ** 2))[:, 1:]
        mixing = np.hstack([shared, own])
    # Otherwise this is the extended matrix decomposition of Oliver (2003).
    white = np.hstack([np.sqrt(correlation.nugget) * shared, own])
    components = [Component(np.sqrt(1 - correlation.nugget) * shared, kernels)]
    if white.any():
        components.append(Component.of(white[:, white.any(axis=0)], WHITE))
    return ResidualModel(mixing, components)

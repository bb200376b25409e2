import numpy as np
import pytest
from scipy.spatial.distance import cdist

from shakeway.base.measures import parse_measure
from shakeway.shaking.fields import joint_models
from shakeway.shaking.fields.between_measures import correlation_matrix
from shakeway.shaking.fields.kernels import Kernel
from shakeway.shaking.fields.residual_model import Component, ResidualModel
from shakeway.shaking.fields.sampler import FieldSampler
from shakeway.study.maps import Simulation
from support.data import reference
from support.fields import grid_of, implied_covariance, sites_at
from support.hazards import sampler_of

NAMES = ("PGA", "SA(0.3)", "SA(1.5)")
MEASURES = [parse_measure(name) for name in NAMES]
RHO = correlation_matrix(MEASURES, "bradley")
GRID = grid_of(3, 2, 4.0)
KM = cdist(*[4.0 * np.indices((2, 3)).reshape(2, -1).T] * 2)
METHODS = ["covariance", "spectral", "sequential"]


def test_the_extended_decomposition_matches_openquake():
    table = reference("extended_decomposition")
    sites = table.drop_duplicates("site_a")[["x_a_km", "y_a_km"]]
    kernels = tuple(Kernel("stable", km) for km in table.drop_duplicates("im_a").range_a_km)
    rho = np.zeros((3, 3))
    rho[table.im_a, table.im_b] = rho[table.im_b, table.im_a] = table.rho_im
    mixing = np.linalg.cholesky(rho)
    sampler = FieldSampler(
        sites_at(sites), ResidualModel(mixing, [Component(mixing, kernels)]), Simulation()
    )
    covariance, at = (
        implied_covariance(sampler),
        (5 * table.im_a + table.site_a, 5 * table.im_b + table.site_b),
    )
    np.testing.assert_allclose(covariance[at], table.covariance, atol=1e-6)
    np.testing.assert_allclose(np.linalg.cholesky(covariance)[at], table.cholesky, atol=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_the_extended_decomposition_keeps_each_measures_own_correlation(method):
    sampler = sampler_of(
        GRID, Simulation(method=method, correlation={"vs30_clustered": False}), NAMES
    )
    blocks = implied_covariance(sampler).reshape(3, 6, 3, 6)
    for index, range_km in enumerate([8.5, 8.5 + 17.2 * 0.3, 22 + 3.7 * 1.5]):
        np.testing.assert_allclose(blocks[index, :, index], np.exp(-3 * KM / range_km), atol=1e-5)
    same_site = np.diag(blocks[0, :, 2]) / RHO[0, 2]
    assert 0.8 < same_site.min() < same_site.max() + 1e-9 < 1.0001
    np.testing.assert_allclose(sampler.model.between_event @ sampler.model.between_event.T, RHO)


@pytest.mark.parametrize("method", METHODS)
def test_conditional_simulation_has_the_closed_form_covariance(method):
    sampler = sampler_of(
        GRID, Simulation(method=method, between_measures={"method": "conditional"}), NAMES
    )
    shared, own = np.outer(RHO[0], RHO[0]), np.diag(1 - RHO[0] ** 2)
    expected = np.kron(shared, np.exp(-3 * KM / 40.7)) + np.kron(own, np.eye(6))
    np.testing.assert_allclose(implied_covariance(sampler), expected, atol=1e-5)
    np.testing.assert_allclose(
        sampler.model.between_event @ sampler.model.between_event.T, shared + own
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("name", "model"),
    [("loth_baker_2013", joint_models.loth_baker), ("markhvida_2018", joint_models.markhvida)],
)
def test_joint_models_are_sampled_with_their_whole_covariance(method, name, model):
    implied = implied_covariance(
        sampler_of(GRID, Simulation(method=method, correlation={"model": name}), NAMES)
    )
    expected = sum(np.kron(matrix, kernel(KM)) for kernel, matrix in model(MEASURES).items())
    np.testing.assert_allclose(implied, expected, atol=1e-5)
    np.testing.assert_allclose(np.diag(implied), 1, atol=0.011)

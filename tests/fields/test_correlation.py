import numpy as np
import pytest

from shakeway.fields import between_measures, spatial
from shakeway.fields.covariance import CovarianceField
from shakeway.measures import Measure
from support.data import reference
from support.hazards import sites_along_equator


def test_jayaram_baker_matches_openquake():
    for period, clustered, km, rho in reference("spatial_jb09").to_numpy():
        measure = Measure("SA", period) if period else Measure("PGA")
        ours = spatial.exponential(km, spatial.jayaram_baker_range_km(measure, bool(clustered)))
        assert ours == pytest.approx(rho, abs=1e-8)


def test_baker_jayaram_matches_openquake():
    for first, second, rho in reference("im_bj08").to_numpy():
        assert between_measures.baker_jayaram(first, second) == pytest.approx(rho, abs=1e-8)


def test_bradley_matches_its_references():
    for peak, other, period, rho in reference("im_bradley").to_numpy():
        assert between_measures.bradley(peak, Measure(other, period)) == pytest.approx(
            rho, abs=1e-8
        )


def test_an_impossible_matrix_of_measures_is_repaired_aloud(caplog):
    measures = [
        Measure("PGA"),
        Measure("PGV"),
        *(Measure("SA", t) for t in np.geomspace(0.01, 10, 30)),
    ]
    matrix = between_measures.correlation_matrix(measures)
    np.testing.assert_allclose(np.diag(matrix), 1)
    assert np.linalg.eigvalsh(matrix)[0] > 0
    assert "not jointly possible" in caplog.text


def test_the_covariance_method_implies_the_model_exactly():
    km = np.random.default_rng(1).uniform(0, 100, 700)
    sites = sites_along_equator(km)
    factor = CovarianceField(sites.lon, sites.lat, 40.7).correlate(
        np.eye(len(km), dtype=np.float32)
    )
    np.testing.assert_allclose(
        factor.T @ factor, np.exp(-3 * np.abs(km[:, None] - km) / 40.7), atol=1e-5
    )

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.stats import norm

from shakeway.assets.network.shapes import Shapes
from shakeway.assets.site_table import CLASSES, read_sites
from shakeway.base.errors import InputError
from shakeway.damage.ground_failure.landslides import hazus_susceptibility, sliding_cm
from shakeway.damage.ground_failure.liquefaction import Susceptibility
from shakeway.damage.ground_failure.sampling import FailureSampler
from shakeway.damage.ground_failure.strain import transient_strain
from shakeway.damage.roads import find_roads
from shakeway.study.damage import RoadDamage
from shakeway.study.ground import GroundFailure
from support.data import reference
from support.networks import network_of

SITES = (
    "site_id,lon,lat,liquefaction,groundwater_m,ky_g,geologic_group,moisture,slope_deg\n"
    "marsh,0,0,very high,0,,A,dry,0\nhill,0.1,0,none,,,B,wet,12\ncliff,0.2,0,low,,0.1,,,\n"
)
MANY = 50_000


@pytest.fixture
def sample(write):
    def sample_at(pga, table=SITES, roads=None, **settings):
        failure = GroundFailure(**settings)
        sites = read_sites(write("s.csv", table), False, False, failure.properties)
        ln_im = {
            name: np.full((MANY, 3), np.log(value), np.float32)
            for name, value in (("PGA", pga), ("PGV", 30))
        }
        sampler = FailureSampler(sites, failure, None, roads and roads(sites))
        return sampler.sample(ln_im, np.zeros(MANY, int), np.full(MANY, 7.0), 1, 0)

    return sample_at


def test_liquefaction_matches_openquake():
    rows = reference("hazus_liquefaction")
    soil = Susceptibility.of(
        rows.susceptibility.map(CLASSES["liquefaction"].index).to_numpy(),
        rows.groundwater_m.to_numpy(),
    )
    pga, magnitude = rows.pga_g.to_numpy(), rows.mag.to_numpy()
    ours = [
        soil.probability(pga, magnitude),
        soil.lateral_spread_m(pga, magnitude, False),
        soil.settlement_m,
    ]
    np.testing.assert_allclose(
        ours, rows[["p_liquefaction", "lateral_spread_m", "settlement_m"]].T, rtol=1e-6, atol=1e-12
    )
    assert soil.lateral_spread_m(pga, magnitude, True).max() < 3.2 < ours[1].max()


def test_sliding_matches_slammer_and_openquake():
    scalar, vector = reference("saygili_rathje_pga"), reference("saygili_rathje_pga_pgv")
    np.testing.assert_allclose(
        sliding_cm(scalar.ky_g, scalar.pga_g), scalar.displacement_cm, rtol=1e-6
    )
    np.testing.assert_allclose(
        sliding_cm(vector.ky_g, vector.pga_g, vector.pgv_cm_s), vector.displacement_cm, rtol=1e-6
    )


def test_landslide_susceptibility_follows_the_manuals_tables():
    group, wet, slope = np.array(
        [[0, 0, 14], [0, 0, 15], [2, 0, 20], [2, 1, 2], [2, 1, 3], [0, 1, 45]]
    ).T
    expected = [[np.inf, 0.6, 0.1, np.inf, 0.2, 0.15], [0, 0.01, 0.25, 0, 0.15, 0.2]]
    np.testing.assert_array_equal(hazus_susceptibility(group, wet, slope), expected)


def test_sites_liquefy_as_often_as_the_model_says_and_then_move(sample):
    found = sample(0.3, hazards="liquefaction")
    soil = Susceptibility.of(np.array([5, 0, 2]), np.array([0, 1.524, 1.524]))
    np.testing.assert_allclose(
        found.sparse["liquefied"].toarray().mean(axis=0), soil.probability(0.3, 7), atol=0.005
    )
    moved = np.maximum(soil.lateral_spread_m(0.3, 7, True), soil.settlement_m)
    np.testing.assert_allclose(
        found.at_sites.toarray(), found.sparse["liquefied"].toarray() * moved, rtol=1e-5
    )


def test_slopes_slide_as_often_and_as_far_as_the_models_say(sample):
    metres = sample(0.3, hazards="landslides").at_sites.toarray()
    np.testing.assert_allclose((metres > 0).mean(axis=0), [0, 0.2, 1], atol=0.006)
    ln_ratio = np.log(100 * metres[:, 2] / sliding_cm(0.1, 0.3))
    assert [ln_ratio.mean(), ln_ratio.std()] == pytest.approx([0, 1.13], abs=0.015)
    vector = sample(0.3, hazards="landslides", landslide_model="pga_pgv").at_sites.toarray()
    np.testing.assert_allclose(100 * vector[:, 2], sliding_cm(0.1, 0.3, 30), rtol=1e-4)
    assert not sample(0.09, hazards="landslides").at_sites.nnz


def test_strain_has_its_published_size_and_scatter(sample):
    assert transient_strain("PGA", np.log(3 / 9.80665), 0) == pytest.approx(1.8e-4)
    decimal = np.log10(sample(0.3, hazards="strain").strain)
    assert [decimal.mean(), decimal.std()] == pytest.approx(
        [0.95 * np.log10(0.3) - 3.07, 0.16], abs=0.002
    )


def test_a_missing_property_is_named_with_its_sites(sample):
    with pytest.raises(
        InputError, match="needs moisture or yield_acceleration_g, and 1 sites have none: 'hill'"
    ):
        sample(0.3, SITES.replace("wet", ""), hazards="landslides")
    with pytest.raises(InputError, match=r"needs liquefaction.* 1 sites have none: 'cliff'"):
        sample(0.3, SITES.replace("low", ""), hazards="liquefaction")


def test_a_road_shares_its_nearest_sites_ground_and_fails_both_ways_at_once(sample, caplog):
    nodes, ends = (
        np.array([[0, -0.01], [0.001, 0.01], [0.05, 0.3], [0.06, 0.3]]),
        np.array([[0, 1], [1, 0], [2, 3]]),
    )
    shapes = Shapes.straight(*nodes[ends.T])
    network, made = network_of([(*pair, 1, 1) for pair in ends], [(0, 1, 1)], shapes=shapes), []

    def roads(sites):
        made.append(find_roads(network, sites, RoadDamage(road_class="HRD2")))
        return made[0]

    found = sample(0.3, roads=roads, hazards="liquefaction")
    assert "1 of 2 roads have no site within 1 km" in caplog.text
    np.testing.assert_array_equal(found.at_roads.toarray(), found.at_sites.toarray()[:, :2])
    states = (
        made[0].sample(csr_array(np.tile([0.4, 0], (MANY, 1))), np.random.default_rng(1)).toarray()
    )
    assert (states[:, 0] == states[:, 1]).all()
    expected = norm.cdf(np.log(0.4 / 0.0254 / np.array([6, 12, 24])) / 0.7)
    np.testing.assert_allclose(
        [(states[:, 0] >= k).mean() for k in (1, 2, 3)], expected, atol=0.006
    )

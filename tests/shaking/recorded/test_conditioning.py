import numpy as np
import pandas as pd
import pytest

from shakeway.assets.sites import Sites
from shakeway.base.measures import parse_measure
from shakeway.hazard.medians import Medians
from shakeway.shaking.fields.residual_model import residual_model
from shakeway.shaking.maps.plan import plan_maps
from shakeway.shaking.maps.simulation import simulate_maps
from shakeway.shaking.recorded import conditioning
from shakeway.shaking.recorded.conditioning import Conditioner, Evidence
from shakeway.shaking.recorded.stations import Stations, read_stations
from shakeway.study.maps import Simulation
from support.earthquakes import conditioner_of
from support.fields import grid_of, implied_covariance, sites_at
from support.hazards import medians_of, sampler_of

USGS = Simulation(correlation={"model": "exponential", "range_km": 30})
# ShakeMap's verification: the stations' own sigma, then the mean and sigma far off and at them.
VERIFIED = {
    "0003": (0, 0.36, 0.932952, 1, 0),
    "0004": (0, 0.36, 0.932952, 1, 0),
    "0005": (0, 0, 0.932952, 0, 0),
    "0008a": (0, 0.36, 0.932952, 1, 0),
    "0008b": (0.75, 0.2304, 0.95763, 0.64, 0.6),
    "0008c": (1.5, 0.110769, 0.979859, 0.307692, 0.83205),
    "0008d": (3, 0.036, 0.993499, 0.1, 0.948683),
    "0008e": (6, 0.00973, 0.998247, 0.027027, 0.986394),
}
PLACES = sites_at([[0.4, 0.3], [0.4, 0.3], [3.1, -2.2], [-12, 4], [0, 0]])
RECORDS = np.array([[1, 0.5], [0.6, np.nan], [-0.5, np.nan], [np.nan, 0.8], [0.7, 0.2]])
SIGMAS = np.array([[0.2], [0.4], [0], [0], [0]])


def moments(conditioner):
    posterior = conditioner.posterior()
    return posterior.ln_median[0], posterior.phi[0]


def maps_of(conditioner, sites, places, settings, count, threads=1):
    prior = conditioner.prior
    plan = plan_maps(prior.ruptures, np.full(len(prior.ruptures), count), 1)
    sampler = sampler_of(sites, settings, prior.measures, stations=places)
    every = slice(0, len(plan))
    batches = simulate_maps(
        prior, sampler, plan, every, 1, threads, condition=conditioner.condition
    )
    return np.vstack(list(batches))


@pytest.mark.parametrize("case", VERIFIED)
def test_shakemaps_verification_cases_at_a_station_and_far_off(case):
    sigma, *expected = VERIFIED[case]
    records = {"0004": [1, 1], "0005": [1, -1]}.get(case, [1])
    sites, places = sites_at([[300, 0], [0, 0]]), sites_at([[0, 0]] * len(records))
    found = np.hstack(moments(conditioner_of(sites, places, records, USGS, sigma)))
    np.testing.assert_allclose(found.ravel(), expected, atol=1.1e-4)


@pytest.mark.parametrize("case", ["0001", "0002", *VERIFIED])
def test_shakemaps_verification_cases_from_its_own_files(data, case):
    folder = data / "earthquakes/conditioning/usgs_verification"
    lon, lat, vs30, _ = np.loadtxt(folder / "facilities1.txt").T
    sites = Sites(np.arange(len(lon)).astype(str), lon, lat, vs30)
    stations = read_stations(folder / case / "stationlist.xml", sites, ["PGA"])
    mean, sigma = moments(
        conditioner_of(sites, stations.places, stations.ln_im, USGS, stations.sigma)
    )
    if case in VERIFIED:
        at = np.abs(lon - stations.places.lon[0]).argmin()
        # The farthest target is 59 km off, where the correlation is still 0.003.
        np.testing.assert_allclose([mean[-1, 0], sigma[-1, 0]], VERIFIED[case][1:3], atol=2e-3)
        np.testing.assert_allclose([mean[at, 0], sigma[at, 0]], VERIFIED[case][3:], atol=1.1e-4)
    else:
        assert [mean.min(), mean.max()] == pytest.approx([0, 0] if case == "0001" else [-1, 1])
        assert sigma.min() < 1.1e-4
        assert 0.8 < sigma.max() < 1


@pytest.mark.parametrize(("kind", "sigma"), [("exact", 0), ("noisy", 0.3)])
def test_northridge_agrees_with_openquake(data, kind, sigma):
    def read(name):
        table = pd.read_csv(data / f"earthquakes/conditioning/northridge_{name}.csv")
        sites = Sites(*(table[c].to_numpy() for c in (table.columns[0], "lon", "lat", "vs30")))
        return (
            table,
            sites,
            [table[[c]].to_numpy()[None] for c in ("prior_ln_median", "tau", "phi")],
        )

    (targets, sites, prior), (records, places, at_stations) = map(
        read, ("openquake_targets", "stations")
    )
    ln_im = np.log(records[["sa1_g"]].to_numpy())
    evidence = Evidence(Stations(places, ln_im, 0 * ln_im + sigma), *at_stations)
    medians = Medians(medians_of([[0]], [1]).ruptures, sites.ids, np.array(["SA(1.0)"]), *prior)
    model = residual_model(Simulation(), [parse_measure("SA(1.0)")])
    found = np.hstack(moments(Conditioner(medians, sites, evidence, model)))
    np.testing.assert_allclose(found, targets[[f"{kind}_ln_median", f"{kind}_sigma"]], atol=5e-4)


@pytest.mark.parametrize(
    ("method", "on_grid", "correlation"),
    [
        ("covariance", False, {"model": "loth_baker_2013"}),
        ("sequential", False, {"model": "markhvida_2018"}),
        ("spectral", False, {"model": "exponential", "range_km": 12, "nugget": 0.2}),
        ("spectral", True, {"model": "spherical", "range_km": 9, "nugget": 0.2}),
        ("spectral", True, {"model": "gaussian", "range_km": 5}),
        ("covariance", True, {"model": "jayaram_baker_2009"}),
    ],
)
def test_maps_and_moments_are_those_of_dense_conditioning(method, on_grid, correlation):
    """The reference takes its covariance from the exact sampler, and inverts it whole."""
    grid, measures = grid_of(5, 5, 1.5), ["PGA", "SA(1.0)"]
    sites = grid if on_grid else grid.take(slice(None))
    # The last station is on the middle site.
    places = Sites(
        PLACES.ids,
        *(
            np.append(a[:-1], b[12])
            for a, b in ((PLACES.lon, grid.lon), (PLACES.lat, grid.lat), (PLACES.vs30, grid.vs30))
        ),
    )
    settings = Simulation(method=method, correlation=correlation, cell_km=0.2)
    exact = sampler_of(sites, Simulation(correlation=correlation), measures, stations=places)
    mixing = exact.model.between_event
    prior = 0.64 * implied_covariance(exact) + 0.36 * np.kron(mixing @ mixing.T, np.ones((30, 30)))
    measure, records = (
        np.repeat([0, 1], 30),
        np.vstack([np.full((25, 2), np.nan), RECORDS]).T.ravel(),
    )
    noise = np.tile(np.append(np.zeros(25), SIGMAS), 2) ** 2
    is_joint = correlation["model"] != "jayaram_baker_2009"

    conditioner = conditioner_of(sites, places, RECORDS, settings, SIGMAS, measures)
    mean, sigma = moments(conditioner)
    maps = maps_of(conditioner, sites, places, settings, 3000)
    for index in (0, 1):
        known = np.isfinite(records) & (is_joint | (measure == index))
        ours = slice(30 * index, 30 * index + 25)
        gain = prior[ours, known] @ np.linalg.inv(prior[known][:, known] + np.diag(noise[known]))
        covariance = prior[ours, ours] - gain @ prior[known, ours]
        np.testing.assert_allclose(mean[:, index], gain @ records[known], atol=2e-4)
        np.testing.assert_allclose(sigma[:, index] ** 2, np.diag(covariance), atol=1e-5)
        np.testing.assert_allclose(maps[..., index].mean(axis=0), mean[:, index], atol=0.06)
        np.testing.assert_allclose(np.cov(maps[..., index].T), covariance, atol=0.06)
    np.testing.assert_allclose(maps[:, 12], [RECORDS[-1]] * len(maps), atol=1e-4)


def test_stations_off_a_grid_have_the_models_covariance_with_all_its_points():
    grid, random = grid_of(22, 22, 1), np.random.default_rng(1)
    places = sites_at(random.uniform(-16, 16, (150, 2)))
    turned = {"model": "exponential", "range_km": 8, "anisotropy": {"azimuth": 30, "ratio": 1.5}}
    spectral, exact = (
        implied_covariance(
            sampler_of(grid, Simulation(method=method, correlation=turned), stations=places)
        )
        for method in ("spectral", "covariance")
    )
    assert np.abs(spectral - exact).max() < 0.01


def test_each_model_is_conditioned_by_itself_whatever_the_threads_and_memory(monkeypatch):
    sites, places = sites_at([[300, 0], [0, 0]]), sites_at([[0, 0]])
    prior, at_station = (medians_of([[0] * n, [2] * n], [0.5, 0.5], 0.6, 0.8) for n in (2, 1))
    stations = Stations(places, np.ones((1, 1)), np.zeros((1, 1)))
    evidence = Evidence(stations, at_station.ln_median, at_station.tau, at_station.phi)
    model, results = residual_model(USGS, [parse_measure("SA(1.0)")]), []
    for threads, room in ((1, 1e9), (2, 0)):
        monkeypatch.setattr(conditioning, "_MOST_KEPT_BYTES", room)
        conditioner = Conditioner(prior, sites, evidence, model)
        results.append(maps_of(conditioner, sites, places, USGS, 2000, threads))
    np.testing.assert_array_equal(*results)
    means = results[0].reshape(2, 2000, 2).mean(axis=1)
    np.testing.assert_allclose(means, [[0.36, 1], [1.64, 1]], atol=0.06)

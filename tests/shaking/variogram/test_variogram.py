import numpy as np
import pandas as pd
import pytest
from hypothesis import given

from shakeway.base.errors import InputError
from shakeway.base.measures import Measure
from shakeway.files.reading import read_table
from shakeway.files.results import write_json
from shakeway.gmm import predict
from shakeway.shaking.variogram.analysis import Analysis
from shakeway.shaking.variogram.fitted import describe_model, fitted_kernels
from shakeway.shaking.variogram.fitting import fit_ranges, range_line
from shakeway.shaking.variogram.records import _RESIDUAL, Records, _columns, read_records
from shakeway.study.maps import Simulation
from shakeway.study.variogram import Fitting
from support.data import ROOT, reference
from support.fields import sites_at
from support.hazards import KM_PER_DEGREE, sampler_of
from support.mutation import mutated, result_or_refusal

PGA, SA1 = Measure("PGA"), Measure("SA", 1.0)
RECORDS = (
    "event_id,lon,lat,mag,rake,rjb_km,vs30,pga_g,z_sa1.0\n"
    "a,0,0,6,0,10,400,0.2,1\na,0.1,0,6,0,20,300,0.1,\nb,0,0,7,90,5,400,0.3,-1\n"
)


def simulated_records(events, stations, model, seed):
    random = np.random.default_rng(seed)
    sites = sites_at(random.uniform(0, 70, (stations, 2)))
    z = sampler_of(sites, Simulation(correlation=model)).draw(events, random).ravel()
    ids = np.repeat(np.arange(events), stations).astype(str)
    return Records(ids, np.tile(sites.lon, events), np.tile(sites.lat, events), {PGA: z}, {})


def test_pairs_are_pooled_within_events_as_worked_by_hand():
    km, z = np.array([0, 1.5, 2.5, 0, 1.5, 0.2, 0.2]), np.array([0, 1, 4, 9, 5, 100, 102.0])
    records = Records(np.array(list("aaabbcc")), km / KM_PER_DEGREE, 0 * km, {PGA: z}, {})
    bins = Analysis(records, PGA, Fitting(bin_km=0.9, max_km=2.7, min_pairs=1), 1).semivariogram()
    assert bins.pairs.tolist() == [1, 3, 1]
    np.testing.assert_allclose(bins.matheron, [4 / 2, (1 + 9 + 16) / 6, 16 / 2])
    assert bins.cressie_hawkins[2] == pytest.approx(0.5 * 16 / (0.457 + 0.494 + 0.045))


@pytest.mark.parametrize("form", ["exponential", "spherical", "gaussian"])
def test_simulated_fields_give_their_range_back_by_every_estimator_and_fit(form):
    records = simulated_records(150, 150, {"model": form, "range_km": 24}, seed=1)
    fits = (
        Analysis(records, PGA, Fitting(bootstrap=50, form=form, bin_km=1, max_km=30), 1)
        .fits()
        .query("form == @form")
    )
    np.testing.assert_allclose(fits.range_km, 24, rtol=0.07)
    assert ((fits.lower_km < fits.range_km) & (fits.range_km < fits.upper_km)).all()


@pytest.mark.parametrize(("events", "kind", "widest"), [(30, "events", 2), (2, "parametric", 8)])
def test_intervals_cover_the_true_range_about_as_often_as_they_claim(events, kind, widest):
    covered, widths = 0, []
    for seed in range(30):
        records = simulated_records(events, 70, {"model": "exponential", "range_km": 20}, seed)
        fits = Analysis(records, PGA, Fitting(bootstrap=60, bin_km=5, max_km=30), seed).fits()
        ((lower, upper, bootstrap),) = fits.query("used")[
            ["lower_km", "upper_km", "bootstrap"]
        ].to_numpy()
        assert bootstrap == kind
        widths.append(upper / lower)
        covered += lower < 20 < upper
    assert covered >= 24
    assert np.median(widths) < widest


@pytest.mark.parametrize(("dataset", "line"), [("ITACA", (8.6, 11.6)), ("ESD", (11.7, 12.7))])
def test_the_published_ranges_give_the_published_line(dataset, line):
    rows = pd.read_csv(
        ROOT / "scripts/shakeway/base/coefficients/esposito_iervolino_ranges.csv"
    ).query("dataset == @dataset and in_regression == 1")
    ranges = {Measure(row.imt[:3], row.period): row.range_km for row in rows.itertuples()}
    assert range_line(ranges | {Measure("PGV"): 99}) == pytest.approx(line, abs=0.05)


def test_maps_take_a_measures_own_range_or_else_the_lines(tmp_path):
    write_json(
        tmp_path / "model.json",
        describe_model({PGA: 10, SA1: 22, Measure("SA", 2.0): 28}, Fitting()),
    )
    kernels = fitted_kernels(tmp_path / "model.json", [SA1, Measure("SA", 0.5)])
    assert [kernel.range_km for kernel in kernels.values()] == pytest.approx([22, 11 + 9 * 0.5])
    with pytest.raises(InputError, match=r"gives no range for SA\(3.0\)"):
        fitted_kernels(tmp_path / "model.json", [Measure("SA", 3.0)])


def test_recorded_intensities_are_split_as_the_normal_equations_say(write):
    records = read_records(write("r.csv", RECORDS), None, Fitting())
    ln_median, tau, phi = predict(
        "BA08", "PGA", mag=[6, 6, 7], rake=[0, 0, 90], rjb=[10, 20, 5], vs30=[400, 300, 400]
    )
    total, same_event = (
        np.log([0.2, 0.1, 0.3]) - ln_median,
        np.array([[1, 1, 0], [1, 1, 0], [0, 0, 1]]),
    )
    between = tau**2 * same_event @ np.linalg.solve(tau**2 * same_event + np.diag(phi**2), total)
    np.testing.assert_allclose(
        [records.between[PGA], records.z[PGA]], [between, (total - between) / phi]
    )
    np.testing.assert_array_equal(records.z[SA1], [1, np.nan, -1])
    rescaled = read_records(write("r.csv", RECORDS), None, Fitting(phi="sample"))
    assert np.mean(rescaled.z[PGA] ** 2) == pytest.approx(1)


def test_records_give_a_model_the_inputs_that_it_needs(write):
    name, text = "AbrahamsonEtAl2015SSlab", "event_id,lon,lat,mag,vs30,pga_g,backarc,hypo_depth_km"
    with pytest.raises(InputError, match="no column 'rhypo_km'"):
        read_records(write("r.csv", f"{text}\na,0,0,7,400,0.1,1,60\n"), None, Fitting(model=name))
    path = write("s.csv", f"{text},rhypo_km\na,0,0,7,400,0.1,1,60,90\n")
    records = read_records(path, None, Fitting(model=name))
    mean, _, phi = predict(name, "PGA", mag=7, vs30=400, backarc=1, hypo_depth=60, rhypo=90)
    assert records.between[PGA] + phi * records.z[PGA] == pytest.approx(np.log(0.1) - mean)


def test_a_table_of_events_gives_magnitudes_and_distances(write, caplog):
    events = write(
        "e.csv", f"event_id,magnitude,rake,lon,lat\nz,5,0,9,9\na,6,0,0,{10 / KM_PER_DEGREE}\n"
    )
    records = write("r.csv", "event_id,lon,lat,vs30,PGA (cm/s2)\nz,9,9,400,1\na,0,0,400,196.133\n")
    alone = read_records(write("s.csv", RECORDS[: RECORDS.index("a,0.1")]), None, Fitting())
    np.testing.assert_allclose(
        read_records(records, events, Fitting(min_magnitude=6)).z[PGA], alone.z[PGA]
    )
    assert "distance to the epicentre" in caplog.text


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        (RECORDS.replace("0.2,1", "196,1"), {}, "row 2, pga_g: '196' is out of range"),
        (RECORDS.replace("pga_g", "pgv_g"), {}, "'pgv_g' has the wrong unit"),
        (RECORDS.replace("rjb_km", "repi_km"), {}, "no column 'rjb_km'"),
        (RECORDS, {"measures": "SA(10)"}, r"no column holds SA\(10.0\)"),
        (RECORDS, {"only_events": "c"}, "has no event 'c'"),
        (RECORDS, {"max_km": 20}, "only 0 bins of PGA have 30 pairs"),
    ],
)
def test_unfit_records_are_refused(write, text, settings, message):
    with pytest.raises(InputError, match=message):
        Analysis(
            read_records(write("r.csv", text), None, Fitting(**settings)),
            PGA,
            Fitting(**settings),
            1,
        )


@given(mutated(RECORDS))
def test_mutated_records_are_read_or_refused(write, text):
    result_or_refusal(read_records, write("r.csv", text), None, Fitting())


def test_ranges_fitted_to_the_reference_semivariograms_match_gstools_and_baker_and_chen():
    bins = reference("semivariogram").query("n_pairs >= 30").groupby(["subset", "column"])
    for row in reference("semivariogram_fit").itertuples():
        table = bins.get_group((row.subset, row.column))
        km, gamma, pairs = (
            (table.h_lo_km + table.h_hi_km).to_numpy() / 2,
            table.matheron.to_numpy(),
            table.n_pairs.to_numpy(),
        )
        ols, wls, cressie = (
            fit_ranges(km, gamma[None], pairs[None], "exponential", fit)[0]
            for fit in ("ols", "wls", "cressie")
        )
        assert (ols, wls) == pytest.approx((row.range_ols_km, row.range_wls_km), abs=0.01)
        assert (min(ols, 120), wls, min(cressie, 100)) == pytest.approx(
            (row.range_ols_grid_km, row.range_wls_grid_km, row.range_cressie_grid_km), abs=0.2
        )


def test_semivariograms_of_real_records_match_gstools(data):
    for subset, of_subset in reference("semivariogram").groupby("subset"):
        kind, _, value = subset.rpartition("_")
        chosen = {"event": {"only_events": value}, "mag_ge": {"min_magnitude": value}, "": {}}[kind]
        settings = Fitting(
            max_km=60, measures=[name[2:] for name in of_subset.column.unique()], **chosen
        )
        records = read_records(data / "residuals/ngawest2_within_event.csv", None, settings)
        for column, theirs in of_subset.groupby("column"):
            ours = Analysis(records, Measure("SA", float(column[4:])), settings, 1).semivariogram()
            both = pd.merge(theirs, ours, left_on="h_lo_km", right_on="from_km", how="left")
            assert both.pairs.tolist() == both.n_pairs.tolist()
            np.testing.assert_allclose(
                both[["matheron_y", "cressie_hawkins_y"]],
                both[["matheron_x", "cressie_hawkins_x"]],
                atol=1e-7,
            )


def test_a_period_in_a_header_may_have_a_decimal_comma(write):
    table = read_table(write("records.csv", "event_id;z_pga;z_sa1,0\n1;0,5;0,25\n"), [])
    assert list(map(str, _columns(table, _RESIDUAL))) == ["PGA", "SA(1.0)"]

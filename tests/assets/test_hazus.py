import numpy as np
import pandas as pd
import pytest
from hypothesis import given

from shakeway.assets.bridges import hazus
from shakeway.assets.bridges.fragilities import read_bridges
from shakeway.assets.site_table import read_sites
from shakeway.checking.accounts import told
from shakeway.checking.geography import check_outliers
from shakeway.damage.sampling import loads_of
from shakeway.files.accounts import account_of, keeping_accounts
from shakeway.shaking.maps.plan import plan_maps
from shakeway.shaking.maps.store import MapStore, write_maps
from shakeway.study.damage import Damage
from support.data import reference
from support.hazards import medians_of
from support.mutation import mutated, result_or_refusal

NBI = (
    "STATE_CODE_001,STRUCTURE_NUMBER_008,FACILITY_CARRIED_007,LAT_016,LONG_017,YEAR_BUILT_027,"
    "DEGREES_SKEW_034,STRUCTURE_KIND_043A,STRUCTURE_TYPE_043B,MAIN_UNIT_SPANS_045,"
    "MAX_SPAN_LEN_MT_048,STRUCTURE_LEN_MT_049,DECK_WIDTH_MT_052\n"
    "06,    0012,'MAIN ST, NORTH',37301800,122150000,1960,60,1,02,3,15,45,10\n"
    "66,    0013,'ROUTE 1',13300000,144450000,1995,99,2,01,1,30,30,9\n"
)


def read(path, measures=("SA(0.3)",), **settings):
    sites = read_sites(path, are_bridges=True, needs_vs30=False)
    return read_bridges(path, sites, "SA(1.0)", Damage(**settings), measures, displaced=True)


def test_classes_match_simcenters_but_where_those_depart_from_the_manual():
    rows = reference("hazus_bridges")
    items = ["state_code", "year_built", "nbi_class", "n_spans", "max_span_m", "length_m"]
    ours, theirs = hazus.classify(*rows[items].to_numpy().T), rows.hwb.str[3:].astype(int)
    box_girder_elsewhere = (rows.state_code != 6) & theirs.isin([8, 9, 20, 21])
    long_with_short_spans = (rows.length_m >= 20) & theirs.between(24, 27)
    assert ((ours != theirs) == (box_girder_elsewhere | long_with_short_spans)).all()


@pytest.mark.parametrize(
    ("bridge", "number"),
    [
        ((53, 1965, 205, 3, 30, 80), 10),
        ((53, 1965, 605, 3, 30, 80), 22),
        ((53, 1995, 206, 3, 30, 80), 11),
        ((6, 1965, 205, 3, 30, 80), 8),
        ((53, 1965, 302, 5, 18, 90), 12),
        ((53, 1965, 302, 2, 9, 18), 24),
    ],
)
def test_box_girders_are_californias_and_short_means_the_whole_bridge(bridge, number):
    assert hazus.classify(*np.array(bridge)[:, None]).tolist() == [number]


def test_factors_match_simcenters():
    rows = reference("hazus_bridges")
    spans, skew = rows.n_spans.to_numpy(), rows.skew_deg.replace(99, 45).to_numpy()
    number = rows.hwb.str[3:].to_numpy(int)
    plain, modified = (
        hazus.fragilities(number, *each) for each in ((1 + 0 * spans, 0 * skew), (spans, skew))
    )
    ours = [
        hazus.three_dimensional_factor(number, spans),
        modified.median_g[:, 2] / plain.median_g[:, 2],
        modified.has_shape_factor,
        *hazus.displacement_factors(
            number, spans, skew, rows.length_m.to_numpy(), rows.width_m.to_numpy()
        ),
    ]
    np.testing.assert_allclose(
        ours, rows[["k3d", "kskew_times_k3d", "i_shape", "f1", "f2"]].T, atol=1e-8
    )


def test_an_inventory_gives_positions_classes_and_fragilities(write):
    bridges = read(write("nbi.txt", NBI), pgd_modifiers=True)
    assert (bridges.ids.tolist(), bridges.names[0]) == (["0012", "0013"], "MAIN ST, NORTH")
    np.testing.assert_allclose([bridges.lon, bridges.lat], [[-122.25, 144.75], [37.505, 13.5]])
    assert bridges.hazus_class.tolist() == ["HWB6", "HWB4"]
    factor = np.sqrt(0.5) * (1 + 0.25 / 2)
    np.testing.assert_allclose(
        np.exp(bridges.ln_median[0]), [0.3, 0.5 * factor, 0.6 * factor, 0.9 * factor]
    )
    np.testing.assert_allclose(np.exp(bridges.ln_pgd_median[0]) / 0.0254, [3.9, 2.6, 2.6, 9.2])


def test_the_shape_factor_follows_each_maps_spectrum(write, tmp_path, caplog):
    path, measures = write("nbi.txt", NBI), np.array(["SA(0.3)", "SA(1.0)"])
    plan = plan_maps(medians_of([[0, 0]], [1]).ruptures, np.array([2]), 1)
    ln_im = np.log([[[1, 0.2]] * 2, [[1, 0.8]] * 2], dtype=np.float32)
    write_maps(tmp_path / "m.nc", plan, slice(0, 2), np.array(["0012", "0013"]), measures, [ln_im])
    loads = loads_of(MapStore([tmp_path / "m.nc"]), slice(0, 2), read(path), None, None)
    np.testing.assert_allclose(np.exp(loads.ln_shape_factor), [[1, 0.5], [1, 1]], rtol=1e-6)
    assert not read(path, measures=()).has_shape_factor.any()
    assert "shape factor of 1 bridges is taken as 1" in caplog.text


def test_alaska_is_read_whole_and_its_odd_positions_are_named(data, caplog):
    with keeping_accounts({}):
        bridges = read(data / "nbi/AK19.txt")
        assert "with 92 culverts" in told(account_of(data / "nbi/AK19.txt")).read_as
    check_outliers(bridges.as_sites(), "AK19.txt")
    assert len(bridges) == 1595
    assert len(bridges.as_sites().distinct_positions()[0]) == 1594
    assert (bridges.lat[0], bridges.lon[0]) == pytest.approx((55.356575, -131.707358))
    assert bridges.lat.min() > 51  # One position is written with a decimal point.
    assert (
        sum(int(m.split(": ")[1].split()[0]) for m in set(caplog.messages) if "60 or more" in m)
        == 9
    )
    assert f"'{bridges.ids[bridges.lon.argmax()]}' lie up to" in caplog.text


def test_a_reexported_inventory_is_read_with_each_structure_once(data, caplog):
    path = data / "nbi/bridge_info.csv"
    bridges, theirs = read(path), pd.read_csv(path)
    theirs = theirs[~theirs.structure_number_008.str.strip().duplicated()]
    assert len(bridges) == 608  # Three of its 611 numbers differ from another only in padding.
    assert "19 rows repeat a structure" in caplog.text
    assert np.median(np.abs(bridges.lon - np.degrees(theirs.X / 6378137))) < 1e-5


@given(mutated(NBI))
def test_a_mutated_inventory_is_read_or_refused(write, text):
    result_or_refusal(read, write("nbi.txt", text))


def test_empty_displacement_cells_take_hazuss_and_an_immune_bridge_is_named(write, caplog):
    table = (
        "bridge_id,lon,lat,median_extensive_g,beta,pgd_median_slight_m,pgd_median_extensive_m\n"
        "own,0,0,1,0.6,,0.2\nempty,0,0,1,0.6,,\nimmune,0,0,1,0.6,0.1,\n"
    )
    own, empty, _ = np.exp(read(write("bridges.csv", table)).ln_pgd_median)
    assert own[2] == pytest.approx(0.2)
    np.testing.assert_allclose(empty, [0.099, 0.099, 0.099, 0.351], atol=1e-3)
    assert "can never close the bridges 'immune'." in caplog.text

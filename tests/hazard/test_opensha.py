import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shakeway.assets.site_table import read_sites
from shakeway.assets.sites import Sites
from shakeway.base.errors import InputError
from shakeway.hazard.exceedance import exact_hazard
from shakeway.hazard.opensha.request import write_sites
from shakeway.study.hazard import OpenSHA
from support.hazards import exported_medians
from support.mutation import mutated, result_or_refusal

# Synthetic exports of the same three ruptures at two sites. The second site is beyond one's reach.
SITES = Sites(
    np.array(["a", "b"]), np.array([-122.0, -121]), np.array([37.0, 38]), np.array([300.0, 400])
)
LINES = "0 0 -1.5 0.5 0.3 -2 0.5 0.3\n0 1 -1 0.5 0.3 -1.25 0.5 0.3\n2 0 -4 0.5 0.3 NaN NaN NaN\n"
RUPTURES = (
    "0  0 0.001  6.5  North,  east; 1\n0  1 2.0E-4  7.0  North,  east; 1\n1  0 0.1  6.0  Far\n2 "
    " 0 1.0E-6  6.1  S\n"
)
TXT = {
    "M_SA_1.0.txt": "SourceId RuptureId Mean(1) \n" + LINES,
    "src_rup_metadata.txt": "SourceId RuptureId annualizedRate Mag Src-Name\n" + RUPTURES,
    "site_metadata.txt": "Site = 37.0,-122.0; Vs30 = 300.0; \nSite = 38.0,-121.0; Vs30 = 400.0; \n",
}
HAZ01 = {
    "M/haz01a.txt": "ID,ERF,Source,Rupture,GMPE,Site,VS30,Dist,IMT,Median,LSDT,LSDE\n"
    + "".join(
        f"1,erf1,{key},M,{site},300.0,9,{imt},{mean},0.5,0.3\n"
        for key, site, imt, mean in [
            ("0,0", 0, "PGA", 0), ("0,0", 0, "SA10", -1.5), ("0,1", 0, "SA10", -1),
            ("2,0", 0, "SA10", -4), ("0,0", 1, "SA10", -2), ("0,1", 1, "SA10", -1.25),
        ]
    ),
    "M/haz01b.txt": "ID,ERF,Source,Rupture,Rate,Mag,SourceName\n"
    "1,erf1,0,0,10E-4,6.5,North  east; 1\n"
    "2,erf1,0,1,20.0E-5,7.0,North  east; 1\n3,erf1,2,0,10000E-10,6.1,S\n",
}  # fmt: skip
CSV = {
    "M_SA_1.0.csv.gz": gzip.compress(TXT["M_SA_1.0.txt"].replace(" ", ",").encode(), mtime=0),
    "src_rup_metadata.csv": "SourceId,RuptureId,annualizedRate,Mag,Src-Name\n"
    '0,0,10E-4,6.5,"North,  east; 1"\n'
    '0,1,20.0E-5,7.0,"North,  east; 1"\n2,0,10000E-10,6.1,S\n',
}
TXT_2013 = {
    "M_SA_1.0.txt": LINES,
    "src_rup_metadata.txt": RUPTURES.replace("1  0 0.1  6.0  Far\n", ""),
}


@pytest.fixture
def read(tmp_path_factory):
    def read_files(files, measure="SA(1.0)", min_rate=0, **settings):
        folder = tmp_path_factory.mktemp("export")
        for name, content in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return exported_medians(
            OpenSHA(folder=folder, model="M", **settings), SITES, [measure], min_rate
        )

    return read_files


def changed(files, name, old, new):
    assert old in files[name]
    return files | {name: files[name].replace(old, new)}


@pytest.mark.parametrize("files", [TXT, TXT_2013, CSV, HAZ01])
def test_every_format_gives_the_same_medians(read, files):
    medians = read(files)
    assert medians.ruptures.ids.tolist() == ["0-0", "0-1", "2-0"]
    assert medians.ruptures.source[0].replace(",", "") == "North  east; 1"
    np.testing.assert_allclose(medians.ruptures.rate, [1e-3, 2e-4, 1e-6])
    np.testing.assert_allclose(medians.ln_median[..., 0], [[-1.5, -2], [-1, -1.25], [-4, np.nan]])
    np.testing.assert_allclose([medians.tau[0, 0, 0], medians.phi[0, 0, 0]], [0.3, 0.4], rtol=1e-6)
    assert read(files, min_rate=2e-4).ruptures.magnitude.tolist() == [6.5, 7]


@pytest.mark.parametrize("mark", ["-1", "NaN"])
def test_a_model_without_tau_needs_one_from_the_study(read, mark):
    files = changed(TXT, "M_SA_1.0.txt", "0.5 0.3", f"0.5 {mark}")
    with pytest.raises(InputError, match="no inter-event sigma"):
        read(files)
    assert read(files, missing_tau=0.4).phi[0, 0, 0] == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (
            changed(TXT, "M_SA_1.0.txt", " NaN NaN\n", ""),
            "line 4: 4 values, where the study's 2 sites need 6",
        ),
        (
            changed(TXT, "M_SA_1.0.txt", "0 1 -1 0.5 0.3 -1.25 0.5 0.3\n", ""),
            "incomplete at the rupture '0-1'",
        ),
        (changed(TXT, "M_SA_1.0.txt", "\n2 0", "\n7 0"), "'7-0' is repeated, or not in"),
        (changed(TXT, "M_SA_1.0.txt", "-2 0.5", "-2 0.2"), "rupture 0-0, site b.*impossible"),
        (changed(TXT, "site_metadata.txt", "38.0", "38.5"), "line 2: the export's site is at 38.5"),
        (changed(HAZ01, "M/haz01a.txt", "M,1,", "M,2,"), "line 6.*site beyond the study's 2"),
        (changed(HAZ01, "M/haz01a.txt", "M,1,", "M,0,"), "ends at site 1 of the study's 2"),
        (changed(HAZ01, "M/haz01a.txt", "SA10", "SA20"), "no M SA10, only 'M PGA', 'M SA20'"),
        ({"M_PGA.txt": LINES, "src_rup_metadata.txt": RUPTURES}, r"no M SA\(1.0\), only 'M PGA'"),
        ({"M_SA_1.0.txt": LINES}, "no src_rup_metadata"),
    ],
)
def test_a_faulty_export_is_refused(read, files, message):
    with pytest.raises(InputError, match=message):
        read(files)


def test_a_time_dependent_forecast_is_pointed_out(read, caplog):
    read(TXT | {"erf_imr_metadata.txt": "Probability Model = WGCEP Preferred Blend; x"})
    assert "time-dependent (WGCEP Preferred Blend)" in caplog.text


@pytest.mark.parametrize("files", [TXT, HAZ01])
@given(st.data())
def test_a_mutated_export_is_read_or_refused(read, files, choices):
    name = choices.draw(st.sampled_from(sorted(files)))
    result_or_refusal(read, files | {name: choices.draw(mutated(files[name]))})


@pytest.fixture(scope="module")
def bridges(data):
    return read_sites(data / "bay_area/tables/bridges.csv", are_bridges=True, needs_vs30=True)


def test_the_sites_file_is_the_one_that_opensha_was_given(data, bridges, tmp_path):
    write_sites(tmp_path / "sites.csv", bridges)
    assert (tmp_path / "sites.csv").read_text() == (data / "opensha/bay_area/sites.csv").read_text()


@pytest.mark.parametrize(
    ("model", "measures"),
    [("Boore2008", ["PGA", "PGV", "SA(0.3)", "SA(1.0)"]), ("CY2008", ["SA(1.0)"])],
)
def test_real_exports_agree_across_formats(data, bridges, model, measures):
    sites = bridges.take(slice(0, 20 * 87, 87))

    def export(name, wanted=measures):
        return exported_medians(
            OpenSHA(folder=data / "opensha/small" / name, model=model), sites, wanted, 0
        )

    txt = export("txt")
    assert len(txt.ruptures) == 5574
    for other in (export("csv"), export("haz01")):
        np.testing.assert_allclose(other.ruptures.rate, txt.ruptures.rate, rtol=1e-4)
        np.testing.assert_array_equal(
            [other.ln_median, other.tau, other.phi], [txt.ln_median, txt.tau, txt.phi]
        )
    if model == "Boore2008":
        old = export("txt_2013", ["SA(1.0)"])
        _, ours, theirs = np.intersect1d(txt.ruptures.ids, old.ruptures.ids, return_indices=True)
        assert len(old.ruptures) == 4259
        assert np.nanmax(np.abs(txt.ln_median[ours, :, 3] - old.ln_median[theirs, :, 0])) == 0


def test_the_exact_hazard_matches_the_check_values(data, bridges):
    medians = exported_medians(OpenSHA(folder=data / "opensha/bay_area"), bridges, ["SA(1.0)"], 0)
    hazard = exact_hazard(medians, np.array([475, 2475.0]), threads=2)
    assert medians.ruptures.rate.sum() == pytest.approx(0.21425, abs=1e-5)
    np.testing.assert_allclose(hazard[[961, 1006], 0], [[0.680, 1.095], [0.744, 1.267]], rtol=1e-3)

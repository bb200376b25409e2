import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

from shakeway.assets.published.earthquakes import reading_of, shakemap_files
from shakeway.assets.published.retrieval import retrieve_shakemap
from shakeway.assets.sites import Sites
from shakeway.base.errors import InputError
from shakeway.shaking.recorded.shakemap import larger_over_geometric_mean, read_shakemap
from shakeway.study.recorded import ShakeMap, ShakeMapReading
from support.earthquakes import grid_xml
from support.mutation import mutated, result_or_refusal


def ln_g(lon, lat):
    """A plane, which bilinear interpolation gives back exactly."""
    return -1 + 0.5 * (lon % 360 - 237) % 2 - 0.8 * (lat - 37)


def percent_g(lon, lat):
    return 100 * np.exp(ln_g(lon, lat))


VERSION_3 = {
    "PGA": ("pctg", lambda x, y: 2 * percent_g(x, y)),
    "PGV": ("cms", percent_g),
    "MMI": ("intensity", lambda x, y: 7),
    "PSA10": ("pctg", percent_g),
    "STDPGA": ("ln(pctg)", lambda x, y: 0.3),
}
VERSION_4 = {"MMI": VERSION_3["MMI"], "PSA10": ("%g", percent_g), "PSA06": ("%g", percent_g)}
SIGMAS = {"STDPSA10": ("ln(g)", lambda x, y: 0.2 + 0.4 * (y - 37))}
HEADER = (
    "BYTEORDER LSBFIRST\nNROWS 3\nNCOLS 5\nNBITS 32\nPIXELTYPE FLOAT\n"
    "ULXMAP -123\nULYMAP 38\nXDIM 0.25\nYDIM 0.5\nNODATA 999.0\n"
)
GRID = grid_xml(VERSION_3)


def sites_of(lon=(-122.9, -122.0, -122.37), lat=(37.1, 38.0, 37.62)):
    lon, lat = np.array(lon), np.array(lat)
    return Sites(np.arange(len(lon)).astype(str), lon, lat, np.full(len(lon), np.nan))


SITES = sites_of()


def read(grid, measures=("SA(1.0)",), sites=SITES, uncertainty=None, **settings):
    return read_shakemap(grid, sites, measures, ShakeMapReading(**settings), uncertainty)


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, each in files.items():
            archive.writestr(name, each)
    return content.getvalue()


def rasters(hole=False):
    lat, lon = np.meshgrid([38, 37.5, 37], np.linspace(-123, -122, 5), indexing="ij")
    mean, sigma = ln_g(lon, lat), SIGMAS["STDPSA10"][1](lon, lat)
    mean[2, 0] = 999 if hole else mean[2, 0]
    files = {"psa1p0_mean.flt": mean, "psa1p0_std.flt": sigma}
    headers = {name.replace(".flt", ".hdr"): HEADER.encode() for name in files}
    return {name: values.astype("<f4").tobytes() for name, values in files.items()} | headers


def test_version_3_gives_each_measure_in_our_unit_and_a_stated_sigma_only_fills_gaps(write):
    found = read(write("grid.xml", GRID), ["SA(1.0)", "PGV", "PGA"], sigma=0.45)
    expected = ln_g(SITES.lon, SITES.lat)[:, None] + np.log([1, 100, 2])
    np.testing.assert_allclose(found.ln_median[0], expected, atol=1e-6)
    np.testing.assert_allclose(found.phi[0], [[0.45, 0.45, 0.3]] * 3)
    assert not found.tau.any()
    assert (found.ruptures.magnitude.tolist(), found.ruptures.rate.tolist()) == ([6.8], [1])


@pytest.mark.parametrize("form", ["xml", "gzip", "zip", "rasters", "raster zip", "raster gzip"])
def test_every_form_of_version_4_gives_the_same_medians_and_sigmas(write, form):
    texts, uncertainty = (
        {"grid.xml": grid_xml(VERSION_4), "uncertainty.xml": grid_xml(SIGMAS)},
        None,
    )
    if "raster" not in form:
        pack = {"xml": lambda n, t: t, "gzip": lambda n, t: gzip.compress(t.encode())}.get(
            form, lambda n, t: zipped({n: t})
        )
        grid, uncertainty = (write(name, pack(name, text)) for name, text in texts.items())
    elif form == "raster zip":
        grid = write("raster.zip", zipped({f"set/{n}": each for n, each in rasters().items()}))
    else:
        for name, each in rasters().items():
            is_packed = form == "raster gzip" and name.endswith("flt")
            grid = write(
                name + ".gz" * is_packed, gzip.compress(each) if is_packed else each
            ).parent
    found = read(grid, uncertainty=uncertainty, magnitude=6.8)
    np.testing.assert_allclose(found.ln_median.ravel(), ln_g(SITES.lon, SITES.lat), atol=1e-6)
    np.testing.assert_allclose(found.phi.ravel(), [0.24, 0.6, 0.448], atol=1e-6)


def test_a_grid_may_cross_the_date_line(write):
    fields = {"PSA10": ("%g", lambda lon, _: 10 * np.exp(lon - 180))}
    grid = write("grid.xml", grid_xml(fields, west=179.5, east=180.5))
    found = read(grid, sites=sites_of([179.7, -179.6], [37.5, 37.5]), sigma=0.1)
    np.testing.assert_allclose(
        found.ln_median.ravel(), np.log(0.1) + np.array([-0.3, 0.4]), atol=1e-6
    )


def test_the_larger_component_is_converted_only_on_request(write):
    ratios = [
        larger_over_geometric_mean(m) for m in ("PGA", "PGV", "SA(0.3)", "SA(1.0)", "SA(3.0)")
    ]
    assert ratios == pytest.approx([1.1, 1.1, 1.1414, 1.2, 1.2], abs=1e-4)
    grid = write("grid.xml", GRID)
    given, mean = (read(grid, sigma=0.4, component=c) for c in ("larger", "geometric_mean"))
    np.testing.assert_allclose(np.exp(given.ln_median - mean.ln_median), 1.2, rtol=1e-6)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (
            GRID,
            {"sites": sites_of([-122.5, -121.9], [37.5, 37.5])},
            "1 of 2 sites lie outside: '1'",
        ),
        (GRID, {"measures": ["SA(3.0)"]}, r"no median of SA\(3.0\), only 'PGA', 'PGV'"),
        (GRID, {"sigma": {"PGV": 0.4}}, r"no sigma of SA\(1.0\)"),
        (GRID[: len(GRID) * 3 // 4], {}, "cut short"),
        (gzip.compress(GRID.encode())[:-20], {}, "cut short"),
        (GRID.replace('nlat="3"', 'nlat="4"'), {}, "15 points, not 5 x 4"),
        (GRID.replace('nlon="5" nlat="3"', 'nlon="3" nlat="5"'), {}, "point 2: .* is not where"),
        (GRID.replace('"PSA10" units="pctg"', '"PSA10" units="g"'), {}, "PSA10 is in 'g'"),
        (GRID.replace(" 7 ", " seven ", 1), {}, "grid_data: .*seven"),
        (grid_xml(SIGMAS), {}, "Give grid.xml here"),
        ("<stationlist/>", {}, "no ShakeMap grid"),
        (zipped(rasters()), {}, "Add hazard.shakemap.magnitude"),
        (zipped(rasters(hole=True)), {}, r"no SA\(1.0\) round the sites '0'"),
        (
            zipped(rasters() | {"psa1p0_mean.flt": b"0" * 40}),
            {},
            "40 bytes, and its header says 60",
        ),
        (zipped({"psa1p0_mean.flt": b""}), {}, "psa1p0_mean.hdr, is missing"),
        (zipped(rasters())[:-30], {}, "cut short"),
    ],
    ids=lambda each: each if isinstance(each, str) and len(each) < 45 else "",
)
def test_a_faulty_map_is_refused(write, text, options, message):
    with pytest.raises(InputError, match=message):
        read(write("grid", text), **{"sigma": 0.4} | options)


def test_the_uncertainty_must_be_of_the_same_earthquake(write):
    other = write("uncertainty.xml", grid_xml(SIGMAS, event="e2"))
    with pytest.raises(InputError, match="its event_id is 'e2', and the grid's 'e1'"):
        read(write("grid.xml", GRID), uncertainty=other)


@given(mutated(GRID), mutated(HEADER))
def test_a_damaged_file_gives_a_result_or_a_refusal(write, grid, header):
    for content in (grid, zipped(rasters() | {"psa1p0_mean.hdr": header})):
        result_or_refusal(lambda path: read(path, sigma=0.4, magnitude=7), write("map", content))


def test_a_real_events_grid_and_rasters_agree(data):
    folder, random = data / "earthquakes/shakemap/v4_layout_coso_2020", np.random.default_rng(1)
    sites = sites_of(random.uniform(-118.88, -116.67, 300), random.uniform(35.14, 36.93, 300))
    measures = ["PGA", "PGV", "SA(0.3)", "SA(1.0)", "SA(3.0)"]
    xml = read(folder / "grid.xml.gz", measures, sites, folder / "uncertainty.xml.gz")
    raster = read(folder / "raster.zip", measures, sites, magnitude=3.8)
    # The XML rounds its bounds, by 0.4% of a cell.
    np.testing.assert_allclose(xml.ln_median, raster.ln_median, atol=5e-3)
    np.testing.assert_allclose(xml.phi, raster.phi, atol=1e-3)


@pytest.mark.parametrize("name", ["loma_prieta_1989", "northridge_1994"])
def test_a_published_map_is_found_by_its_checksum_and_shakes_its_bridges(data, tmp_path, name):
    shakemap = ShakeMap(published={"name": name, "folder": data / "earthquakes"}, sigma=0.4)
    for file in shakemap_files(shakemap, ["SA(1.0)"]):
        retrieve_shakemap(file, tmp_path / file.name, shakemap.published)
    known = data / "earthquakes/observed_damage"
    if name == "northridge_1994":
        bridges = pd.read_csv(known / "northridge_bridges.csv")
    else:
        bridges = pd.read_csv(data / "bay_area/tables/bridges.csv").merge(
            pd.read_csv(known / "loma_prieta_at_our_bridges.csv")
        )
    sites = sites_of(bridges.lon, bridges.lat)
    found = read_shakemap(tmp_path, sites, ["SA(1.0)"], reading_of(shakemap))
    errors = np.abs(found.ln_median.ravel() - np.log(bridges.sa1_g))
    # The reference for Loma Prieta interpolates the values, and not their logarithms.
    assert errors.max() < (2e-3 if name == "northridge_1994" else 0.1)
    assert errors.median() < 5e-3

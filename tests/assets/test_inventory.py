"""The National Bridge Inventory, in the forms in which it travels."""

import geopandas
import pandas as pd
import pytest

from shakeway.assets.bridges.fragilities import read_bridges
from shakeway.assets.bridges.inventory import read_inventory
from shakeway.assets.site_table import read_sites
from shakeway.base.errors import InputError
from shakeway.files.tables import Column
from shakeway.study.damage import Damage
from support.data import CASES

HEADER = (
    "STATE_CODE_001,STRUCTURE_NUMBER_008,RECORD_TYPE_005A,LAT_016,LONG_017,YEAR_BUILT_027,"
    "DEGREES_SKEW_034,STRUCTURE_FLARED_035,STRUCTURE_KIND_043A,STRUCTURE_TYPE_043B,"
    "MAIN_UNIT_SPANS_045,MAX_SPAN_LEN_MT_048,STRUCTURE_LEN_MT_049,DECK_WIDTH_MT_052\n"
)


def record(state="06", number="X1", kind=1, position="38300000,121300000"):
    return f"{state},{number},{kind},{position},1960,0,0,5,02,3,25,70,12\n"


def read(path):
    sites = read_sites(path, are_bridges=True, needs_vs30=False)
    return read_bridges(path, sites, "SA(1.0)", Damage(), ["SA(0.3)"])


@pytest.mark.parametrize("state", ["06", "6", "069", "69"])
def test_california_is_known_with_its_region_too(write, state):
    bridges = read(write("nbi.csv", HEADER + record(state)))
    assert (bridges.hazus_class.tolist(), bridges.lon.tolist()) == (["HWB18"], [-121.5])


@pytest.mark.filterwarnings("ignore:.*(Column names|laundered)")
@pytest.mark.parametrize("name", ["nbi.shp", "nbi.gpkg"])
def test_a_layer_with_cut_names_or_an_id_is_still_an_inventory(write, tmp_path, name):
    rows = pd.read_csv(write("nbi.csv", HEADER + record()), dtype=str).assign(id=0)
    points = geopandas.points_from_xy([-121.5], [38.5], crs=4326)
    geopandas.GeoDataFrame(rows, geometry=points).to_file(tmp_path / name)
    bridges = read(tmp_path / name)
    assert (bridges.ids.tolist(), bridges.hazus_class.tolist()) == (["X1"], ["HWB18"])


def test_records_that_are_no_placed_structure_are_left_out_and_named(write, caplog):
    rows = record() + record(kind=2) + record(number="X2", position="00000000,000000000")
    assert read(write("nbi.csv", HEADER + rows)).ids.tolist() == ["X1"]
    assert "have no position, and are left out: 'X2'" in caplog.text


def test_a_number_is_unique_only_within_its_state(write):
    rows = record("53") + record("41") + record("41", "X2")
    assert read(write("nbi.csv", HEADER + rows)).ids.tolist() == ["53-X1", "41-X1", "X2"]


def test_an_export_of_infobridge_is_named_as_that(write):
    with pytest.raises(InputError, match="export of InfoBridge"):
        read(write("export.csv", "1 - State Code,8 - Structure Number\n6,X1\n"))


def test_a_cut_median_is_read_and_a_misspelt_one_is_named(write, caplog):
    table = "id,lon,lat,median_moderat_g,median_ext,beta\na,0,0,0.3,1,0.6\n"
    assert read(write("bridges.csv", table)).ln_median[0, 2] == 0
    assert "'median_moderat_g' name none of the states" in caplog.text


def test_infobridges_export_of_several_years_stands_for_its_last(write):
    header, row = (CASES / "inputs/nbi-infobridge/export.csv").read_text().splitlines()
    header, row = header.replace("State Code", "State Name"), row.replace("6,", "California,", 1)
    years = f"Year,{header}\n2020,{row}\n2021,{row.replace('1960', '2021')}\n"
    table = read_inventory(write("export.csv", years))
    assert table.cells(Column.named("hazus_class")) == ["HWB19"]
    assert table.account.left_out == {"are of years before 2021": 1}
    with pytest.raises(InputError, match="lacks '27 - Year Built'"):
        read_inventory(write("export.csv", years.replace("27 - Year Built", "Built")))

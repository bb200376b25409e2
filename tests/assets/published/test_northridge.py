import pandas as pd

from shakeway.assets.published.catalogue import files_of
from shakeway.assets.published.importing import import_published
from shakeway.study.network import Network, Published


def test_northridges_table_gives_bridges_classed_by_year_and_their_damage(write):
    """The rows are synthetic, under some of the published headers."""
    table = write(
        "northridge_observed.csv",
        "structure_number,latitude,longitude,year_built,hwb_class,damage_description,Observed_damage\n"
        '99 0001,34.4,-118.8,1974,HWB5,"Cracked, spalled",none\n'
        "99 0002,34.3,-118.7,1975,HWB5,,extensive\n",
    )
    tables = import_published({"damage": table}, "own")
    assert tables["bridges"].to_numpy().tolist() == [
        ["99 0001", -118.8, 34.4, "HWB10"],
        ["99 0002", -118.7, 34.3, "HWB11"],
    ]
    assert tables["observed"].state.tolist() == ["none", "extensive"]
    network = Network(published={"name": "northridge_1994"})
    assert (network.has("bridges"), network.has("links")) == (True, False)


def test_the_bay_areas_bridges_can_be_classed_alike(data):
    files = files_of(Published(name="bay_area", positions=False))
    paths = {role: file.within(data / "bay_area") for role, file in files.items()}
    bridges = import_published(paths, "hazus_by_year")["bridges"].set_index("bridge_id")
    assert bridges.filter(regex="median|beta").columns.empty
    years = pd.read_csv(data / "earthquakes/observed_damage/loma_prieta_at_our_bridges.csv")
    assert set(bridges.index[bridges.hazus_class == "HWB11"]) == set(
        years.bridge_id[years.year_built >= 1975]
    )

"""The small study, carried east until the 180th meridian runs through it."""

import json

import numpy as np
import pandas as pd
import pytest

from shakeway.assets.site_table import read_sites
from shakeway.base.geo import wrapped
from support.cases import laid_out
from support.studies import shakeway

EAST = 302.25


def carry_east(inputs):
    """Tables get longitudes beyond 180, and the layer a jump."""
    for name in ("bridges", "nodes"):
        table = pd.read_csv(inputs / f"{name}.csv")
        table.assign(lon=table["lon"] + EAST).to_csv(inputs / f"{name}.csv", index=False)
    layer = json.loads((inputs / "ruptures.geojson").read_text())
    for feature in layer["features"]:
        points = np.array(feature["geometry"]["coordinates"])
        points[..., 0] = wrapped(points[..., 0] + EAST)
        feature["geometry"]["coordinates"] = points.tolist()
    (inputs / "ruptures.geojson").write_text(json.dumps(layer))


def test_the_risk_is_the_same(tmp_path):
    for folder in ("here", "there"):
        laid_out(None, tmp_path / folder)
    carry_east(tmp_path / "there/inputs")
    shakeway("run", "study.yaml", cwd=tmp_path / "here")
    shakeway("run", "study.yaml", cwd=tmp_path / "there")
    here, there = (
        pd.read_csv(tmp_path / folder / "results/small/bridge_risk.csv")
        for folder in ("here", "there")
    )
    assert there["lon"].min() < -179
    assert there["lon"].max() > 179
    assert there["rate_extensive"].tolist() == pytest.approx(here["rate_extensive"], rel=0.02)


@pytest.mark.parametrize("east", [181, -179])
def test_a_polygon_across_it_holds_the_sites_on_both_sides(write, east):
    ring = [[179, -1], [east, -1], [east, 1], [179, 1], [179, -1]]
    area = {"type": "Polygon", "coordinates": [ring]}
    feature = {"type": "Feature", "properties": {"vs30": 300}, "geometry": area}
    table = write("sites.csv", "id,lon,lat\na,179.5,0\nb,-179.5,0\nc,180.5,0\nd,178,0\n")
    layer = write("soil.geojson", json.dumps(feature))
    sites = read_sites(table, False, True, layers=[layer], defaults={"vs30": "760"})
    assert sites.vs30.tolist() == [300, 300, 300, 760]

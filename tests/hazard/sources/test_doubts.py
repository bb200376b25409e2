import pytest

from support.sources import GUTENBERG_RICHTER, POINT, forecast_of, layer


def source(name, top_km=0):
    depths = {"top_km": top_km, "bottom_km": top_km + 20}
    return layer(GUTENBERG_RICHTER | depths | {"name": name, "rake": 0}, geometry=POINT)


@pytest.mark.parametrize(("other", "is_warned"), [("A", True), ("B", False)])
def test_a_source_that_two_files_share_is_named(write, caplog, other, is_warned):
    forecast_of(write("a.geojson", source("A")), write("b.geojson", source(other)))
    assert ("both have the sources 'A'" in caplog.text) == is_warned

import re

from support.studies import shakeway, write_study


def test_each_setting_that_can_have_no_effect_is_named(write, tmp_path):
    write("maps.csv", "map_id,source,magnitude,rate,b\nm,F,7,0.1,0.5\n")
    write("bridges.csv", "bridge_id,lon,lat,vs30,median_extensive_g,beta\nb,0,0,400,0.5,0.6\n")
    study = write_study(
        tmp_path,
        hazard={"ready_made_maps": "maps.csv", "min_rate": 0.5, "skip_unsupported": False},
        maps={"total": 500, "correlation": {"model": "full"}},
        site_response={"rock_vs30": 1500},
        network={"bridges": "bridges.csv"},
        damage={"effects": {"slight": {"capacity": 0.7}, "extensive": {"capacity": 0}}},
    )
    printed = shakeway("check", study, cwd=tmp_path)
    assert set(re.findall(r"(\S+) has no effect", printed)) == {
        "hazard.min_rate",
        "maps.total",
        "maps.correlation",
        "site_response.rock_vs30",
    }
    assert "no bridge has a median for 'slight', so" in printed

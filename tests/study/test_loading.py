import pytest
from hypothesis import given

from shakeway.base.errors import InputError
from shakeway.study.loading import load_study
from support.mutation import mutated, result_or_refusal

STUDY = (
    "sites: s.csv\nhazard:\n  sources: [r.geojson]\n  measures: [sa(1), pga]\n  min_rate: 1e-5\n"
    "maps: {total: 900}\n"
)


@pytest.fixture
def load(write):
    write("study/s.csv", "")
    write("study/r.geojson", "")
    return lambda text, overrides=None: load_study([write("study/north.yaml", text)], overrides)


def test_settings_are_read_as_people_write_them(load, tmp_path):
    study = load(STUDY + "network: {places: {No: 010, 2: [1.10]}}\ntraffic:\n")
    assert (study.name, study.hazard.min_rate, study.hazard.measures) == (
        "north",
        1e-5,
        ["SA(1.0)", "PGA"],
    )
    assert study.hazard.sources == [tmp_path / "study" / "r.geojson"]
    assert study.network.places == {"No": ["010"], "2": ["1.10"]}


def test_each_path_is_relative_to_where_it_was_given(load, write, tmp_path, monkeypatch):
    load(STUDY)
    sites, metrics = write("other/s.csv", ""), write("m.csv", "")
    monkeypatch.chdir(tmp_path)
    files = [
        tmp_path / "study/north.yaml",
        write("other/more.yaml", "sites: s.csv\nmaps: {total: null, per_rupture: 2}"),
    ]
    study = load_study(files, {"risk": {"user_metrics": "m.csv"}})
    assert (study.sites, study.risk.user_metrics, study.maps.total) == (sites, metrics, None)
    assert study.hazard.sources[0].parent.name == "study"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            STUDY.replace("total", "totl"),
            "north.yaml, maps: unknown key 'totl'. Did you mean 'total'",
        ),
        (
            STUDY.replace("900", "many"),
            "maps.total: 'many' does not fit. It should be a valid integer",
        ),
        (STUDY.replace("900", "900, per_rupture: 2"), "both per_rupture and total"),
        (STUDY.replace("pga", "SA(1.0)"), "hazard.measures: 'SA.1.0.' is listed twice"),
        (STUDY.replace("s.csv", "t.csv"), "sites: there is no file .*t.csv"),
        (STUDY.replace("sites: s.csv", ""), "the hazard has no sites"),
        (STUDY + "maps: {}", "line 7: the key 'maps' is given twice"),
        (STUDY + "name: ../up", "cannot name a folder"),
        (STUDY + "network: {links: s.csv}", "no `demand`"),
        (STUDY + "traffic: {increments: [0.5, 0.4]}", "add up to 0.9"),
        (STUDY + "seed: !!python/name:os.getcwd", "line 7: could not determine a constructor"),
        ("seed: 1", "nothing to compute"),
        ("", "no settings found"),
    ],
)
def test_a_faulty_study_is_refused_by_key(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


@given(mutated(STUDY))
def test_a_mutated_study_is_read_or_refused(load, text):
    result_or_refusal(load, text)

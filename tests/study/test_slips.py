"""Study files as people type them."""

import pytest

from shakeway.base.errors import InputError
from shakeway.study.loading import load_study

STUDY = "network: {links: 'inputs\\links.csv', demand: inputs/links.csv}\n"


@pytest.fixture
def load(write):
    write("inputs/links.csv", "")
    return lambda more: load_study([write("study.yaml", STUDY + more)])


def test_a_windows_path_and_a_count_with_an_exponent_are_read(load, tmp_path):
    study = load("maps: {total: 1e4}")
    assert (study.maps.total, study.network.links) == (10_000, tmp_path / "inputs/links.csv")


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("maps: {total: 6.000}", "total is 6.000, a count with a point"),
        ("seed:\t1", "line 2: .* Replace the tab with spaces"),
        ("damage: {correlation: {model: full, nugget: 0.3}}", "`nugget` goes with"),
        (f"selection: {{grid: {{sites: {[*range(1, 2002)]}}}}}", "2,001 combinations"),
    ],
    ids=["thousands", "tab", "nugget", "grid"],
)
def test_a_slip_is_refused_in_plain_words(load, more, message):
    with pytest.raises(InputError, match=message):
        load(more)

import numpy as np
import pandas as pd
import pytest

from shakeway.assets.network.demand import read_demand
from shakeway.study.network import Network


def trips_in(path):
    demand = read_demand(path, np.array(["a", "b"]), "a zone", Network())
    return np.column_stack(demand).tolist()


@pytest.mark.parametrize(
    "text",
    [
        "origin,a,b\na,,5\nb,7,\n",
        ",Destination,\nzone,a,b\na,,5\nb,7,\n",
        "Trips\n,a,b\na,,5\nb,7,\n",
        ",a,b\na,,5\nb,7,\nTotal,7,5\n",
        "origin;a;b;Total\na;;5;5\nb;7;;7\nTotal;7;5;12\n",
    ],
)
def test_titles_and_totals_round_a_matrix_are_passed_over(write, text):
    assert trips_in(write("demand.csv", text)) == [[0, 1, 5], [1, 0, 7]]


def test_a_sheet_of_notes_is_passed_over(tmp_path):
    with pd.ExcelWriter(tmp_path / "demand.xlsx") as book:
        pd.DataFrame(columns=["From the survey"]).to_excel(book, sheet_name="Notes", index=False)
        pd.DataFrame([[0, 5], [7, 0]], ["a", "b"], ["a", "b"]).to_excel(book, sheet_name="AM")
    assert trips_in(tmp_path / "demand.xlsx") == [[0, 1, 5], [1, 0, 7]]

"""Draws the risk curves before and after the retrofits."""

from pathlib import Path

from shakeway.figures.decisions import plot_retrofit
from shakeway.figures.style import Labels
from shakeway.files.results import read_csv, read_json


def main(curves: Path, scores: Path, figure: list[Path], labels: Labels) -> None:
    plot_retrofit(figure, read_csv(curves), read_json(scores), labels)

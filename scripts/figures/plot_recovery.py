"""Draws the recovery."""

from pathlib import Path

from shakeway.figures.decisions import plot_recovery
from shakeway.figures.style import Labels
from shakeway.files.results import read_csv


def main(curves: Path, expected: Path, figure: list[Path], labels: Labels) -> None:
    plot_recovery(figure, read_csv(curves), read_csv(expected), labels)

"""Draws the figures of Weatherill et al."""

from pathlib import Path

from shakeway.papers import weatherill
from shakeway.papers.outputs import Outputs


def main(figures: list[Path], seed: int) -> None:
    weatherill.draw(Outputs(figures), seed)

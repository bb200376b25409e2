"""Draws Wu & Baker's figures, in the sizes of the section `papers`."""

from pathlib import Path

from shakeway.papers import wu_baker
from shakeway.papers.outputs import Outputs
from shakeway.study.decisions import Papers


def main(figures: list[Path], settings: Papers, seed: int) -> None:
    wu_baker.draw(Outputs(figures), settings, seed)

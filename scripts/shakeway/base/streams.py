"""Random streams that do not depend on cores, job sizes or order."""

import zlib

import numpy as np

# Part of what a seed means: changing it changes every simulated result.
MAPS_PER_BLOCK = 256


def stream(seed: int, stage: str, block: int = 0) -> np.random.Generator:
    """The generator that belongs to one stage of one study, and one block of its maps."""
    key = (zlib.crc32(stage.encode()), block)
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))


def seed_of_draw(seed: int, draw: str) -> int:
    """The study's seed or, for the baseline from another seed, one that no study may use."""
    return seed + 2**63 if draw else seed

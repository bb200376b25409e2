"""Damage states from lognormal fragilities, and the files in damage/."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import h5py
import numpy as np

from shakeway.arrays import Flags, Floats, Integers, blocks
from shakeway.damage.bridges import STATES, Bridges
from shakeway.files import netcdf
from shakeway.maps.store import remove_other_partitions
from shakeway.streams import MAPS_PER_BLOCK


def sample_states(ln_im: Floats, bridges: Bridges, random: np.random.Generator) -> Integers:
    """From ln intensity to the state, both over (map, bridge).

    P(state >= k) = Phi(ln(IM / median_k) / beta). One draw serves all of a bridge's states, and
    the worst that it reaches holds, so medians out of order cannot give a negative probability.
    """
    strength = random.standard_normal((len(ln_im), len(bridges)), np.float32)
    load = ln_im - bridges.beta.astype(np.float32) * strength
    states = np.zeros(load.shape, np.uint8)
    for state, ln_median in enumerate(bridges.ln_median.T.astype(np.float32), 1):
        states[load > ln_median] = state
    return states


def write_states(path: Path, maps: slice, bridges: Bridges, states: Iterable[Integers]) -> None:
    remove_other_partitions(path)
    numbers = np.arange(maps.start, maps.stop)
    with netcdf.create(path, map=numbers, bridge=bridges.ids) as file:
        tile = (max(1, min(MAPS_PER_BLOCK, len(numbers))), len(bridges))
        variable = file.create_variable(
            "state",
            ("map", "bridge"),
            np.uint8,
            chunks=tile,
            compression="gzip",
            compression_opts=1,
        )
        variable.attrs["flag_values"] = np.arange(len(STATES) + 1, dtype=np.uint8)
        variable.attrs["flag_meanings"] = " ".join(("none", *STATES))
        netcdf.fill(variable, states)


def maps_in(paths: Sequence[Path]) -> Integers:
    numbers = []
    for path in paths:
        with h5py.File(path) as file:
            numbers.append(file["map"][...])
    return np.concatenate(numbers)


def damaged_bridges(
    paths: Sequence[Path], from_state: str, maps: Integers | None = None
) -> Iterator[Flags]:
    """`read_states`, as whether each bridge has reached a state."""
    return (states > STATES.index(from_state) for states in read_states(paths, maps))


def read_states(paths: Sequence[Path], maps: Integers | None = None) -> Iterator[Integers]:
    """Blocks over (map, bridge), of all maps or of some, given in ascending order."""
    for path in paths:
        with h5py.File(path) as file:
            numbers = file["map"][...]
            wanted = np.ones(len(numbers), bool) if maps is None else np.isin(numbers, maps)
            for rows in blocks(len(numbers), MAPS_PER_BLOCK):
                if wanted[rows].any():
                    yield file["state"][rows][wanted[rows]]

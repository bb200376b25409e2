"""How large a study is. The check of its inputs counts this, and the jobs' costs follow."""

from typing import NamedTuple


class Size(NamedTuple):
    """The defaults stand until the inputs have been checked."""

    sites: int = 2000
    measures: int = 1
    bridges: int = 2000
    links: int = 25_000
    zones: int = 50
    # Of zones, with trips between them.
    pairs: int = 2500
    forecast_ruptures: int = 10_000
    ruptures: int = 10_000
    maps: int = 20_000
    # For each map.
    damage_maps: int = 1

    @property
    def curves(self) -> int:
        """The number of hazard curves, and of values in a map."""
        return self.sites * self.measures

    @property
    def cases(self) -> int:
        """The damage maps of all maps."""
        return self.maps * self.damage_maps

"""Settings of the sites and the hazard."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, model_validator

from shakeway.study.base import MeasureName, OneOrMore, Section

MOST_SITES = 16_000_000
GroundMotionModel = Literal["BA08", "AB10", "Bindi11", "ASB14", "BSSA14"]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Latitude = Annotated[float, Field(ge=-90, le=90)]


class Grid(Section):
    lon: Longitude
    """The longitude of the grid's middle."""
    lat: Latitude
    """Its latitude."""
    columns: PositiveInt
    """Sites from west to east."""
    rows: PositiveInt
    """Sites from south to north."""
    spacing_km: PositiveFloat
    """The distance between neighbours."""
    vs30: Annotated[float, Field(ge=10, le=5000)] = 760
    """Every site's, in m/s."""

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        if self.rows * self.columns > MOST_SITES:
            raise ValueError(
                f"{self.rows * self.columns:,} sites are more than the limit, {MOST_SITES:,}. "
                "Use fewer."
            )
        if (width := max(self.rows, self.columns) * self.spacing_km) > 3000:
            raise ValueError(f"the grid is {width:,.0f} km wide. Keep it within 3000 km.")
        return self


class GridOfSites(Section):
    grid: Grid
    """A regular grid. Its sites are numbered from 0, row by row from the south-west."""


class OpenSHA(Section):
    folder: Path
    """The folder that the IM Event Set Calculator wrote."""
    model: str = "Boore2008"
    """OpenSHA's short name of the ground-motion model, as in its file names."""
    missing_tau: NonNegativeFloat | None = None
    """The between-event sigma to use where the export has none."""


class Scenario(Section):
    magnitude: Annotated[float, Field(ge=3, le=10)]
    """Moment magnitude."""
    trace: Annotated[list[tuple[Longitude, Latitude]], Field(min_length=1)]
    """The upper edge as `[[lon, lat], ...]`. The fault dips to the right of this direction."""
    rake: Annotated[float, Field(ge=-180, le=180)]
    """Degrees: 0 or 180 is strike-slip, 90 reverse, -90 normal."""
    dip: Annotated[float, Field(ge=1, le=90)] = 90
    """Degrees from the horizontal."""
    top_km: NonNegativeFloat = 0
    """Depth of the upper edge."""
    bottom_km: PositiveFloat | None = None
    """Depth of the lower edge. A dipping fault needs it."""
    rate: PositiveFloat | None = None
    """Annual rate. Without one, a return period T reads as a chance of 1 in T given the event."""

    @model_validator(mode="after")
    def _check_depths(self) -> Self:
        if self.bottom_km is None and self.dip < 90:
            raise ValueError(f"the dip is {self.dip:g}, so the fault needs a `bottom_km`. Add it.")
        if self.bottom_km is not None and self.bottom_km <= self.top_km:
            raise ValueError(f"bottom_km is {self.bottom_km:g}. Make it deeper than top_km.")
        return self


class Hazard(Section):
    opensha: OpenSHA | None = None
    """Take medians from an OpenSHA export."""
    sources: Annotated[list[Path], *OneOrMore] | None = None
    """Compute medians for the ruptures in these GeoJSON files."""
    scenario: Scenario | None = None
    """Compute medians for one earthquake."""
    ready_made_maps: Path | None = None
    """Skip the hazard stage, and take the maps in this file."""
    model: GroundMotionModel = "BA08"
    """The ground-motion model for `sources` and `scenario`."""
    measures: Annotated[list[MeasureName], *OneOrMore] = Field(default=["SA(1.0)"])
    """Intensity measures: `PGA`, `PGV`, `SA(period)`."""
    min_rate: NonNegativeFloat = 0
    """Leave out ruptures with a lower annual rate."""

    @model_validator(mode="after")
    def _check_one_origin(self) -> Self:
        origins = ("opensha", "sources", "scenario", "ready_made_maps")
        if len(given := self.given(*origins)) != 1:
            raise ValueError(
                f"it has {' and '.join(given) or 'no origin'}. Give one of {', '.join(origins)}."
            )
        if self.ready_made_maps and len(self.measures) > 1:
            raise ValueError("ready-made maps hold one measure. List that one in `measures`.")
        return self

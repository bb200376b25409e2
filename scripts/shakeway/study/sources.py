"""Settings of the rupture forecast."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Discriminator,
    Field,
    NonNegativeFloat,
    PositiveFloat,
    Tag,
    model_validator,
)

from shakeway.study.base import Latitude, Longitude, Section
from shakeway.study.model_names import GroundMotionModel


def _one_or_several(given: Any) -> str:
    return "[several]" if isinstance(given, dict) else "[one]"


_Models = (
    Annotated[GroundMotionModel, Tag("[one]")]
    | Annotated[dict[GroundMotionModel, PositiveFloat], Tag("[several]")]
)
Magnitude = Annotated[float, Field(ge=3, le=10)]


class Scenario(Section):
    magnitude: Magnitude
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


class RuptureSet(Section):
    years: Annotated[float, Field(gt=0, le=1e9)] | None = None
    """Draw a stochastic catalogue of this length. By default the ruptures are enumerated."""
    magnitude_step: Annotated[float, Field(ge=0.01, le=1)] = 0.1
    """The widest bin of magnitude."""
    mesh_km: Annotated[float, Field(ge=0.05)] = 1
    """The size of the cells that a rupture grows over on a fault."""
    spacing_km: PositiveFloat = 5
    """Between enumerated ruptures on a fault, along strike and down dip."""
    area_spacing_km: Annotated[float, Field(ge=1e-6)] = 10
    """Between enumerated epicentres in an area source."""
    placement: Literal["uniform", "anywhere"] = "uniform"
    """`uniform` makes all places of a rupture equally likely, `anywhere` all starting points."""
    area_scatter: bool = False
    """Give rupture areas the scatter of Wells & Coppersmith, and not only their median."""
    detail_km: PositiveFloat | None = None
    """Farther from all sites, an epicentre's ruptures take one orientation and depth, in turn."""


class Filters(Section):
    min_rate: NonNegativeFloat = 0
    """Leave out ruptures with a lower annual rate."""
    min_magnitude: Magnitude | None = None
    """Leave out smaller earthquakes."""
    max_magnitude: Magnitude | None = None
    """Leave out larger earthquakes."""


class Forecasting(Filters):
    max_distance_km: PositiveFloat | None = None
    """Leave out ruptures that are farther than this from every site."""
    scenario: Scenario | None = None
    """Compute medians for one earthquake."""
    model: Annotated[_Models, Discriminator(_one_or_several)] = "BA08"
    """The ground-motion model, or several with their weights, as `{BA08: 0.4, BSSA14: 0.6}`."""
    ruptures: RuptureSet = Field(default_factory=RuptureSet)
    """How sources give ruptures."""
    background: bool | None = None
    """Use a fault system's gridded seismicity. By default it is left out, with a warning."""
    skip_unsupported: bool = False
    """Pass over NRML sources that cannot be read, with a warning, instead of refusing them."""

    @model_validator(mode="after")
    def _check_weights(self) -> Self:
        if not math.isclose(total := sum(self.weights.values()), 1, rel_tol=1e-6):
            raise ValueError(f"the weights of `model` add up to {total:g}. Make them add up to 1.")
        return self

    @property
    def weights(self) -> dict[str, float]:
        return self.model if isinstance(self.model, dict) else {self.model: 1.0}

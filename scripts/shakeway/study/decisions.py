"""Settings of the retrofit, the recovery, the sweep, and the papers' figures."""

import math
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PositiveFloat, PositiveInt, model_validator

from shakeway.study.base import OneOrMore, Section, as_list
from shakeway.study.damage import RoadState

MOST_VARIANTS = 200


class Retrofit(Section):
    budget: PositiveFloat
    """In the unit of the bridges' `retrofit_cost`. Without that column, a number of bridges."""
    strengthening: Annotated[float, Field(gt=1)] = 2
    """The factor by which a retrofit raises a bridge's medians. The default is only an example."""
    maps: PositiveInt = 400
    """Damage maps to rank and choose on."""
    test_maps: PositiveInt = 2000
    """Other damage maps, to score the choice on."""
    candidates: PositiveInt = 5
    """How many of the leading candidates are evaluated again, at least, after each choice."""


class Recovery(Section):
    days: Annotated[list[PositiveFloat], *OneOrMore] = Field(default=[7, 30, 90, 180, 365])
    """The days after the earthquake to report."""
    maps: PositiveInt = 1000
    """Damage maps to follow."""
    hours_per_day: Annotated[float, Field(gt=0, le=24)] = 1
    """How many times a day the modelled hour counts, in the sum over the recovery."""
    restoration_days: dict[str, tuple[PositiveFloat, PositiveFloat]] = Field(default={})
    """By a bridge's state, the mean and standard deviation of its repair. By default HAZUS's."""
    road_restoration_days: dict[RoadState, tuple[PositiveFloat, PositiveFloat]] = Field(default={})
    """The same for roads."""


class Sweep(Section):
    grid: dict[str, Annotated[list[Any], Field(min_length=1), BeforeValidator(as_list)]] = Field(
        default={}
    )
    """Values by setting, as `{traffic.lost_trip_hours: [2, 4]}`. Every combination is run."""
    variants: dict[str, dict[str, Any]] = Field(default={})
    """Changes by name, as `{calm: {network.demand_scale: 0.5}}`. Each is crossed with the grid."""
    metrics: Annotated[list[str], *OneOrMore] | None = None
    """The metrics to draw. By default the damage, the travel time and the lost trips."""

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        if not self.grid and not self.variants:
            raise ValueError("there is nothing to vary. Add `grid` or `variants`.")
        count = math.prod(map(len, self.grid.values())) * max(len(self.variants), 1)
        if count > MOST_VARIANTS:
            raise ValueError(
                f"{count:,} variants are more than the limit, {MOST_VARIANTS}. List fewer."
            )
        return self


class Papers(Section):
    fields: PositiveInt = 1000
    """Wu & Baker: the fields behind each semivariogram."""
    grid_sides: Annotated[list[Annotated[int, Field(ge=2, le=2000)]], *OneOrMore] = Field(
        default=[11, 21, 41, 81, 161, 321]
    )
    """Wu & Baker: the sides of the square grids that are timed."""
    return_periods: Annotated[list[PositiveInt], *OneOrMore] = Field(default=[3, 6, 9, 13, 16, 20])
    """Miller & Baker: the numbers of return periods to fit."""
    damage_ranges_km: Annotated[list[PositiveFloat], *OneOrMore] = Field(default=[1, 4, 8, 14])
    """Garakaninezhad & Bastami: the ranges of the damage indices."""
    maps: PositiveInt = 500
    """Garakaninezhad & Bastami: ground-motion maps."""
    damage_maps: Annotated[int, Field(ge=1, le=10_000)] = 10
    """Garakaninezhad & Bastami: damage maps for each."""

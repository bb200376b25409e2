"""Settings of an earthquake that has happened."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from shakeway.study.base import MeasureName, Section
from shakeway.study.sources import Magnitude

Sigma = Annotated[float, Field(ge=0, le=3)]
_Sigmas = Annotated[Sigma, Tag("[one]")] | Annotated[dict[MeasureName, Sigma], Tag("[several]")]


def _one_or_several(given: Any) -> str:
    return "[several]" if isinstance(given, dict) else "[one]"


class PublishedShakeMap(Section):
    name: Literal["loma_prieta_1989", "northridge_1994"]
    """The USGS's map of this earthquake."""
    folder: Path | None = None
    """Take its files from this folder, or those within it, and download none."""
    mirror: str | None = None
    """Download them from this address instead of GitHub, under the same paths."""


class ShakeMapReading(Section):
    sigma: Annotated[_Sigmas, Discriminator(_one_or_several)] | None = None
    """The logarithmic sigma where the files give none: one number, or one for each measure."""
    component: Literal["larger", "geometric_mean"] = "larger"
    """A ShakeMap gives the larger horizontal component. `geometric_mean` converts it."""
    magnitude: Magnitude | None = None
    """The earthquake's. By default that in `grid.xml`; a raster set gives none."""

    def sigma_of(self, measure: str) -> float | None:
        return self.sigma.get(measure) if isinstance(self.sigma, dict) else self.sigma


class ShakeMap(ShakeMapReading):
    grid: Path | None = None
    """`grid.xml`, or the raster set's folder or zip."""
    uncertainty: Path | None = None
    """`uncertainty.xml`, which has the sigmas that `grid.xml` lacks."""
    published: PublishedShakeMap | None = None
    """Instead of `grid`: retrieve the map of a past earthquake."""

    @model_validator(mode="after")
    def _check_one_origin(self) -> Self:
        if len(self.given("grid", "published")) != 1:
            raise ValueError("give one of `grid` and `published`.")
        return self

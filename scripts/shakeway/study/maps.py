"""Settings of the ground-motion maps."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, PositiveFloat, PositiveInt, model_validator

from shakeway.study.base import Section

Form = Literal["exponential", "spherical", "gaussian"]
JointModel = Literal["loth_baker_2013", "markhvida_2018"]
_Published = Literal["jayaram_baker_2009", "esposito_iervolino", "goda_hong_2008", "northern_iran"]


class Anisotropy(Section):
    azimuth: float
    """The direction of the longest range, which is the model's, in degrees clockwise from north."""
    ratio: Annotated[float, Field(ge=1, le=100)]
    """How many times shorter the range is across that direction."""


class Correlation(Section):
    model: Literal[_Published, JointModel, Form, "fitted", "none", "full"] = "jayaram_baker_2009"
    """The spatial correlation of within-event residuals. `fitted` is that of `variogram`."""
    vs30_clustered: bool = True
    """For `jayaram_baker_2009`: whether like geology comes in patches (its case 2)."""
    dataset: Literal["ESD", "ITACA"] = "ESD"
    """For `esposito_iervolino`: the European records, or the Italian."""
    range_km: PositiveFloat | None = None
    """For `exponential`, `spherical` and `gaussian`: the practical range."""
    nugget: Annotated[float, Field(ge=0, le=1)] = 0
    """For the same three: the share of the variance that no two positions have in common."""
    anisotropy: Anisotropy | None = None
    """Makes the range depend on direction."""

    @model_validator(mode="after")
    def _check_parameters(self) -> Self:
        is_own = self.model in get_args(Form)
        if is_own and self.range_km is None:
            raise ValueError(f"the model `{self.model}` has no range. Add `range_km`.")
        if not is_own and (self.range_km or self.nugget):
            raise ValueError(
                f"{self.model} sets its own range and nugget. Add `model: exponential`."
            )
        return self


class BetweenMeasures(Section):
    model: Literal["bradley", "baker_jayaram_2008", "baker_cornell_2006"] = "bradley"
    """The correlation at one site. `bradley` takes Baker & Jayaram's between two periods."""
    method: Literal["extended_decomposition", "conditional"] = "extended_decomposition"
    """How fields are joined. `conditional` derives all from the first of `hazard.measures`."""


class Simulation(Section):
    method: Literal["auto", "covariance", "spectral", "sequential"] = "auto"
    """How fields are simulated. `auto` goes by the sites and the machine's memory."""
    correlation: Correlation = Field(default_factory=Correlation)
    """The spatial correlation model."""
    between_measures: BetweenMeasures = Field(default_factory=BetweenMeasures)
    """The correlation between intensity measures."""
    embedding: Literal["exact", "plain", "enlarged"] = "exact"
    """For `spectral`: the last two are Wu & Baker's biased variants, for comparison only."""
    cell_km: PositiveFloat | None = None
    """For `spectral` at scattered sites: the grid's spacing. By default a 200th of the range."""
    neighbours: Annotated[int, Field(ge=1, le=200)] = 30
    """For `sequential`: the earlier sites that each is conditioned on."""

    @model_validator(mode="after")
    def _check_combinations(self) -> Self:
        if self.embedding != "exact" and self.method != "spectral":
            raise ValueError(
                f"the embedding `{self.embedding}` needs `method: spectral`. Add that."
            )
        is_joint = self.correlation.model in get_args(JointModel)
        if is_joint and self.between_measures.method == "conditional":
            raise ValueError(
                f"{self.correlation.model} joins the measures itself. Remove `conditional`."
            )
        return self


class Maps(Simulation):
    per_rupture: PositiveInt | None = None
    """The same number of maps for every rupture."""
    total: PositiveInt | None = None
    """This many maps, shared out by importance. By default 8 a rupture, and at least 5000."""
    parts: Annotated[int, Field(ge=1, le=9999)] = 1
    """Jobs that the maps, their damage and their traffic are cut into. Results do not change."""

    @model_validator(mode="after")
    def _check_one_count(self) -> Self:
        if self.per_rupture and self.total:
            raise ValueError("it has both per_rupture and total. Remove one.")
        return self

    @property
    def simulation(self) -> dict[str, object]:
        return self.values(*Simulation.model_fields)

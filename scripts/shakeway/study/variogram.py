"""Settings of the fit of a correlation model to records."""

from typing import Annotated, Literal

from pydantic import Field, PositiveFloat, PositiveInt

from shakeway.study.base import MeasureName, OneOrMore, Section
from shakeway.study.files import InputFile
from shakeway.study.maps import Form
from shakeway.study.model_names import GroundMotionModel

Estimator = Literal["matheron", "cressie_hawkins"]
Fit = Literal["ols", "wls", "cressie"]


class Fitting(Section):
    measures: Annotated[list[MeasureName], *OneOrMore] | None = None
    """By default every measure that the records have."""
    only_events: Annotated[list[str], *OneOrMore] | None = None
    """Use only these events."""
    min_magnitude: float | None = None
    """Use only events of this magnitude or more."""
    model: GroundMotionModel = "BA08"
    """For recorded intensities: the ground-motion model that residuals are taken from."""
    phi: Literal["model", "sample"] = "model"
    """For recorded intensities: divide by the model's phi, or rescale to unit variance."""
    bin_km: PositiveFloat = 2
    """The width of a bin of distance."""
    max_km: PositiveFloat | None = None
    """The end of the last bin. By default half the largest separation, and at most 60."""
    min_pairs: PositiveInt = 30
    """A bin with fewer pairs is left out of the fit."""
    estimator: Estimator = "matheron"
    """All estimators, forms and fits are reported. These three settings pick the one to use."""
    form: Form = "exponential"
    """The form of the model, with a sill of 1 and no nugget."""
    fit: Fit = "wls"
    """Ordinary least squares, Baker & Chen's weights, or Cressie's."""
    bootstrap: Annotated[int, Field(ge=20, le=10_000)] = 500
    """The number of replicates behind each interval."""


class Variogram(Fitting):
    records: InputFile
    """A table of residuals, or of recorded intensities."""
    events: InputFile | None = None
    """A table of the events' magnitudes, rakes and epicentres, if the records lack them."""

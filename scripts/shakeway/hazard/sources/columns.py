"""The properties of sources and ruptures in a layer. A shapefile keeps ten letters of a name."""

from shakeway.files.tables import Column

MAGNITUDE = Column.named("magnitude", "mag", "mw")
RATE = Column.named("annual_rate", "rate", "annual_rat")
RAKE = Column.named("rake")
DIP = Column.named("dip", "dip_deg")
DIP_DIRECTION = Column.named("dip_dir", "dip_direction", "dip_direct")
STRIKE = Column.named("strike")
TOP = Column.named("top_km", "top_depth_km", "upper_depth_km", "top_depth_")
BOTTOM = Column.named("bottom_km", "bottom_depth_km", "lower_depth_km", "bottom_dep")
DEPTH = Column.named("depth_km", "hypocentre_km")
UPPER_EDGE = Column.named("upper_edge")
LOWER_EDGE = Column.named("lower_edge")
SOURCE = Column.named("source_name", "source", "name", "source_nam")
SOURCE_ID = Column.named("source_id")
RUPTURE_ID = Column.named("rupture_id")
ASPECT_RATIO = Column.named("aspect_ratio", "aspect_rat")

RECURRENCE = Column.named("recurrence")
A_VALUE = Column.named("a_value")
B_VALUE = Column.named("b_value")
MIN_MAGNITUDE = Column.named("min_magnitude", "min_mag", "m_min", "min_magnit")
MAX_MAGNITUDE = Column.named("max_magnitude", "max_mag", "m_max", "max_magnit")
MAGNITUDE_SIGMA = Column.named("magnitude_sigma", "mag_sigma")
MAGNITUDES = Column.named("magnitudes")
RATES = Column.named("rates")
SLIP_RATE = Column.named("slip_rate_mm_yr", "slip_mm_yr", "slip_rate_")

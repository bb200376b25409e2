"""Source models and rupture forecasts, and the ruptures that follow from them."""

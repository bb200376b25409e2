"""The names of the papers' figures. The Snakefile imports this, so it stays light."""

FIGURES = {
    "wu_baker": ("shaking", "cost", "fields", "semivariograms"),
    "miller_baker": (
        "proxies",
        "return_periods",
        "magnitudes",
        "site_curves",
        "two_sites",
        "risk_curves",
    ),
    "esposito_iervolino": ("pair_counts", "semivariograms", "ranges"),
    "garakaninezhad_bastami": ("travel_time_ratio",),
    "weatherill": ("between_periods", "over_distance", "fields", "rupture"),
}

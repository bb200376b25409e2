"""Seismic risk of road networks.

The public Python interface is `shakeway.gmm.predict` and `shakeway.InputError`. Every other
module serves the workflow and may change between releases.
"""

from shakeway.errors import InputError

__all__ = ["InputError", "__version__"]

__version__ = "0.1.0"

# Stored in summary.json, study.yaml and every netCDF file.
FORMAT_VERSION = 1

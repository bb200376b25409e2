"""The version of what Shakeway stores."""

# In summary.json, study.yaml and every netCDF file.
FORMAT_VERSION = 1

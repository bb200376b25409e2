# The environment of every rule. Its versions are those of requirements.txt.
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python=3.11
  - geopandas=1.2.1
  - h5netcdf=1.9.0
  - h5py=3.16.0
  - llvmlite=0.50.0
  - matplotlib-base=3.11.2
  - networkx=3.6.1
  - numba=0.68.1
  - numpy=2.4.6
  - pandas=3.1.2
  - pooch=1.9.0
  - pydantic=2.14.4
  - pymetis=2025.2.2
  - pyogrio=0.13.0
  - pyproj=3.7.2
  - pyscipopt=6.3.0
  - pyyaml=6.0.5
  - requests=2.34.2
  - scipy=1.17.1
  - shapely=2.2.0
  - snakemake-minimal=9.27.2
  - threadpoolctl=3.8.0

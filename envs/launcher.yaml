# Enough to start `snakemake --sdm conda`, after `pip install --no-deps --editable .`
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pydantic=2.14.4
  - pyyaml=6.0.5
  - snakemake-minimal=9.27.2

# Enough to start `snakemake --sdm conda`, after `pip install --no-deps --editable .`
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - defusedxml=0.7.1
  - filelock=4.7.0
  - psutil=7.2.2
  - pydantic=2.14.4
  - pyyaml=6.0.5
  - snakemake-minimal=9.27.2

# shakeway run STUDY.yaml --slurm, or snakemake --profile profiles/slurm. See docs/cluster.md.
# Each rule asks for memory and time by the study's size, and doubles them on a retry.
executor: slurm
jobs: 200
max-threads: 8
retries: 2
latency-wait: 60

# Jobs of a few seconds go to the queue together.
group-components:
  inputs: 10
  results: 10

# shakeway run STUDY.yaml --slurm, or snakemake --profile profiles/slurm. See docs/cluster.md.
# Each rule asks for memory and time by the study's size, and doubles them on a retry.
executor: slurm
jobs: 200
max-threads: 8
retries: 2
latency-wait: 60

# Jobs of a few seconds go to the queue together.
groups:
  read_sites: inputs
  read_ground: inputs
  read_bridges: inputs
  read_network: inputs
  read_bridge_links: inputs
  match_bridges: inputs
  find_roads: inputs
  assign_intact: inputs
  assign_closures: inputs
  write_opensha_sites: inputs
  build_hazard_curves: results
  build_risk_curves: results
  build_zone_curves: results
  check_subset: results
  export_subset: results
  export_damage: results
  export_spatial: results
  plot_hazard_curves: results
  plot_shaking_map: results
  plot_ground_failure: results
  plot_checks: results
  plot_risk_curves: results
group-components:
  inputs: 10
  results: 10

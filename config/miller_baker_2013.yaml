# The study of Miller & Baker (2013), on the later version of their network that they published.
# docs/bay_area.md says how to run it and what it gives.

name: miller_baker_2013
seed: 1

hazard:
  # Your own UCERF2 export. Without one, the run stops with the command that makes it.
  opensha: {folder: ../data/opensha_bay_area, model: Boore2008}
  measures: [SA(1.0)]
  min_rate: 1.0e-5

maps:
  per_rupture: 8
  correlation: {model: jayaram_baker_2009, vs30_clustered: true}

network:
  published: {name: bay_area}   # downloaded; add `folder:` to use a copy of your own
  demand_scale: 0.053           # the morning hour's share of the daily trips
  places:                       # as the published graph marks them
    San Francisco: [1000001, 1000002, 1000003, 1000004, 1000005]
    Oakland: [1000018, 1000019, 1000020]
    Airport: [6550, 6555, 6563, 6564, 6599]
  routes:
    - {origin: San Francisco, destination: Oakland}
    - {origin: San Francisco, destination: Airport}

selection:
  max_maps: 200
  methods: [milp, all_sites]
  grid: {sites: [8, 12], return_periods: [13, 20], alpha: [0, 0.56]}

traffic:
  method: incremental
  evaluate: subset
  lost_trip_hours: 4

# Miller & Baker's real Bay Area network under the real UCERF3. Both are downloaded.
# docs/bay_area.md says what it gives.
name: bay_area_ucerf3
seed: 1

hazard:
  published: {name: ucerf3}     # fault model 3.1: 253,609 ruptures; add `folder:` to use your copy
  background: false             # as in the UCERF2 study beside it; true adds the gridded seismicity
  max_distance_km: 300
  model: BA08
  measures: [SA(1.0)]
  reduce: {max_ruptures: 5000}  # an unbiased sample for the maps; the exact hazard takes all

maps:
  total: 20000
  correlation: {model: jayaram_baker_2009, vs30_clustered: true}

network:
  published: {name: bay_area}
  demand_scale: 0.053           # the morning hour's share of the daily trips
  places:
    San Francisco: [1000001, 1000002, 1000003, 1000004, 1000005]
    Oakland: [1000018, 1000019, 1000020]
    Airport: [6550, 6555, 6563, 6564, 6599]
  routes:
    - {origin: San Francisco, destination: Oakland}
    - {origin: San Francisco, destination: Airport}

selection:
  max_maps: 200
  methods: [all_sites]

traffic:
  method: incremental
  evaluate: all
  lost_trip_hours: 4

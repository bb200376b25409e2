# The real Bay Area: its roads, bridges and 1454 zones, under UCERF3. All are downloaded.
# docs/bay_area.md says what is measured, what is assumed, and what it gives.
name: bay_area
seed: 1

hazard:
  published: {name: ucerf3}     # fault model 3.1: 253,609 ruptures; add `folder:` to use your copy
  background: false             # true adds the gridded seismicity
  max_distance_km: 300
  model: BA08
  measures: [SA(1.0)]
  reduce: {max_ruptures: 5000}  # an unbiased sample for the maps; the exact hazard takes all

maps:
  total: 20000
  correlation: {model: jayaram_baker_2009, vs30_clustered: true}

network:
  published: {name: bay_area_1454}
  demand_scale: 0.053           # the morning hour's share of the daily trips
  places:                       # the ends of the routes: two downtown zones, and road nodes
    San Francisco: [2]
    Oakland: [968]
    Airport: [6550, 6555, 6563, 6564, 6599]
  routes:
    - {origin: San Francisco, destination: Oakland}
    - {origin: San Francisco, destination: Airport}

selection:
  max_maps: 200
  methods: [all_sites]
  second_seed: false

traffic:
  method: equilibrium
  demand_elasticity: -0.5       # a trip that takes twice as long is made 71% as often
  lost_trip_hours: 4
  evaluate: calibrated          # quick predictors on all maps, and the full model on the subset

# A Shakeway study. Paths are relative to this file, and docs/settings.md lists every setting.
# Its inputs are SYNTHETIC: a schematic Bay Area with made-up rates, bridges and trips.

name: schematic_bay_area        # results go to results/<name>/
synthetic: true                 # marks every figure; remove it once the inputs are your own
seed: 1

hazard:
  # Ruptures, faults, area sources, NRML or a fault system. Or instead one of:
  #   opensha: {folder: export, model: Boore2008}
  #   scenario: {magnitude: 7, rake: 180, trace: [[-122.4, 38.05], [-121.8, 37.4]]}
  #   ready_made_maps: maps.csv
  sources: [schematic_bay_area/ruptures.geojson]
  model: BA08
  measures: [SA(1.0)]           # the fragilities must refer to one of these

maps:
  total: 6000                   # shared out by importance; or per_rupture: 8
  correlation: {model: jayaram_baker_2009, vs30_clustered: true}

network:
  links: schematic_bay_area/links.csv
  demand: schematic_bay_area/demand.csv
  demand_scale: 1               # from the file's trips to trips in one hour
  bridges: schematic_bay_area/bridges.csv             # these are the sites too
  bridge_links: schematic_bay_area/bridge_links.csv
  nodes: schematic_bay_area/nodes.csv                 # optional, to draw the roads
  places:                       # optional: the ends of the routes, each with its nodes
    San Francisco: [San Francisco]
    Oakland: [Oakland]
    San Jose: [San Jose]

selection:
  max_maps: 100
  methods: [milp, all_sites]    # each is run and scored, and the best is used
  grid: {sites: [8, 12], return_periods: [8]}         # for milp

traffic:
  method: equilibrium           # or incremental, which is quicker, with fixed demand
  demand_elasticity: -0.5       # a trip that takes twice as long is made 71% as often
  lost_trip_hours: 4            # no trip is made that would take longer
  evaluate: all                 # or calibrated, for a network too large to solve on every map
  closures: schematic_bay_area/closed_bridges.csv     # optional what-if cases

# More to switch on:
# retrofit: {budget: 10}        # which ten bridges to strengthen first
# recovery: {days: [7, 30, 180]}
# sweep: {grid: {network.demand_scale: [0.8, 1.2]}}

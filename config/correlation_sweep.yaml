# How much spatial correlation matters, from none to full, on the SYNTHETIC default inputs.
name: correlation_sweep
synthetic: true

hazard:
  sources: [schematic_bay_area/ruptures.geojson]

maps:
  total: 6000
  correlation: {model: exponential, range_km: 25}

network:
  links: schematic_bay_area/links.csv
  demand: schematic_bay_area/demand.csv
  bridges: schematic_bay_area/bridges.csv
  bridge_links: schematic_bay_area/bridge_links.csv
  nodes: schematic_bay_area/nodes.csv

selection: {max_maps: 100, methods: [all_sites], proxy: bridges_damaged_pct, second_seed: false}
traffic: {evaluate: all}

sweep:
  grid:
    maps.correlation:           # merged over the study's own; null removes a setting
      - {model: none, range_km: null}
      - {range_km: 5}
      - {range_km: 25}
      - {range_km: 100}
      - {model: full, range_km: null}

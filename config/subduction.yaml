# A SYNTHETIC subduction zone, with a logic tree of sources and one of ground-motion models.
# docs/logic_trees.md explains its results.
name: synthetic_subduction
description: >-
  A made-up subduction zone beneath the schematic network: an interface, a slab and a crustal
  fault. There is no such zone there, and the weights are made up too.
synthetic: true
seed: 1

hazard:
  logic_tree:
    sources: subduction/source_tree.xml
    models:                     # or an NRML tree
      Subduction Interface: {AbrahamsonEtAl2015SInter: 0.5, ParkerEtAl2020SInter: 0.5}
      Subduction IntraSlab: {AbrahamsonEtAl2015SSlab: 0.5, ZhaoEtAl2006SSlab: 0.5}
      Active Shallow Crust: {ASK14: 0.5, CY14: 0.5}
  measures: [SA(1.0)]
  ruptures: {magnitude_step: 0.25, mesh_km: 2, spacing_km: 30, area_spacing_km: 30}

maps:
  total: 12000

network:
  nodes: schematic_bay_area/nodes.csv
  links: schematic_bay_area/links.csv
  demand: schematic_bay_area/demand.csv
  bridges: schematic_bay_area/bridges.csv
  bridge_links: schematic_bay_area/bridge_links.csv

selection: {max_maps: 100, methods: [all_sites], second_seed: false}
traffic: {method: equilibrium, demand_elasticity: -0.5, evaluate: calibrated}

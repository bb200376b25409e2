# The Northridge earthquake's ShakeMap on 2008 state bridges, beside their damage. Both are
# downloaded. The table of damage is second-hand and the classes approximate: see docs/hindcasts.md.
name: northridge_1994
seed: 1

hazard:
  shakemap:
    published: {name: northridge_1994}  # add `folder:` to use your copy
    component: geometric_mean           # as the ground-motion models of the other studies give
  measures: [SA(1.0), SA(0.3)]          # the second is for HAZUS's shape factor

maps:
  total: 2000
  correlation: {model: jayaram_baker_2009, vs30_clustered: true}

network:
  published: {name: northridge_1994}    # bridges and their damage, and no roads

calibration: {}                         # on the published table's states

selection:
  max_maps: 100
  methods: [all_sites]
  second_seed: false

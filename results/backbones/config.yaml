family:
- {name: files, drop_missing: true}
path: [data/networks/Abilene.graphml, data/networks/AttMpls.graphml, data/networks/Geant2012.graphml,
  data/networks/Cogentco.gml]
n: [20, 40]
seeds: 1
degree: null
degree_spread: 0
k: [2, 3]
connectivity: [edge, vertex]
multigraph: false
keep: file
methods: [paper, auto]
choice: cheapest
time_limit: null
memory_limit: null
reference: auto
reference_time_limit: 15
cells: null

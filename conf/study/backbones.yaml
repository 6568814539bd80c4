# @package _global_
# Networks of the Internet Topology Zoo (Knight et al. 2011, CC BY 4.0), which are not part of
# kfactor: run this where data/networks holds them. Their links are kept, and great-circle links are
# added until they are k-connected. Sites without coordinates are left out.
family: [{name: files, drop_missing: true}]
path:
  - data/networks/Abilene.graphml
  - data/networks/AttMpls.graphml
  - data/networks/Geant2012.graphml
  - data/networks/Cogentco.gml
seeds: 1
keep: file
degree: null
k: [2, 3]
connectivity: [edge, vertex]
methods: [paper, auto]
reference_time_limit: 15

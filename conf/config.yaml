# The keys of a sweep, with their defaults. A study changes some, and the command line comes last.
defaults:
  - _self_
  - study: quick
  - family: null
  - methods: null
  - executor: local
  - override hydra/job_logging: disabled
  - override hydra/hydra_logging: disabled

# The instances. Here and below, a list is an axis of the grid.
family: [uniform, clusters]
path: null
n: [20, 40]
seeds: 5

# The problem. These may be added: min_degree, max_degree, max_link, keep, allowed, forbidden.
degree: [3, 4]
degree_spread: 0
k: 2
connectivity: edge
multigraph: false

# The runs.
methods: [paper]
choice: cheapest
time_limit: null
memory_limit: null
reference: auto
reference_time_limit: null

# A list of grids, each of which changes some of the keys above.
cells: null

# Where and how to run.
out: null
workers: 1
retry: false
reuse_optima: false
shard: 0
shards: 1

hydra:
  output_subdir: null
  job:
    chdir: false

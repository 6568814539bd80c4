# @package _global_
# The algorithms of the paper's tables and side problems. Each is skipped wherever its theorem does
# not apply. The groups trees and bicriteria have those for leaves and for limits.
methods:
  - christofides
  - cornelissen
  - algorithm1
  - chan
  - algorithm3
  - corollary33
  - khuller_vishkin
  - kortsarz_nutov
  - cheriyan_vempala_vetta
  - fukunaga_nagamochi

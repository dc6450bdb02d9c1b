hydrosched_library(hydrosched_hybrid
  SOURCES
    anneal.cc branch_and_bound.cc branching.cc effort.cc fleet.cc frontier.cc hand_in.cc hybrid.cc
    local_search.cc memory.cc menu.cc reroute.cc river_response.cc trial.cc
  PUBLIC hydrosched_convex
  PRIVATE absl::flat_hash_set)

hydrosched_library(hydrosched_search
  SOURCES scoreboard.cc
  PUBLIC hydrosched_model absl::function_ref Threads::Threads)

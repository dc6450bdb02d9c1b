add_subdirectory(model)
add_subdirectory(search)
add_subdirectory(evolution)
add_subdirectory(convex)
add_subdirectory(hybrid)

hydrosched_library(hydrosched_solver
  SOURCES solve.cc
  PUBLIC hydrosched_search
  PRIVATE hydrosched_evolution hydrosched_hybrid)

find_package(hwy REQUIRED)

hydrosched_library(hydrosched_evolution
  SOURCES batch.cc kernels.cc population.cc published.cc published_model.cc refusals.cc trial_run.cc
  PUBLIC hydrosched_search
  PRIVATE hwy::hwy)
# It includes itself once for each instruction set.
set_source_files_properties(kernels.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

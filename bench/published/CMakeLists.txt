find_package(benchmark REQUIRED)
find_package(hwy REQUIRED)
# pagmo's own CMake package asks for every Boost library that it was built with.
find_library(PAGMO_LIBRARY pagmo REQUIRED)
find_library(BOOST_SERIALIZATION_LIBRARY boost_serialization REQUIRED)

hydrosched_library(hydrosched_yardsticks
  SOURCES pagmo_method.cc scalar_method.cc ${PROJECT_SOURCE_DIR}/tests/solver/support/problem_files.cc
  PUBLIC hydrosched_convert hydrosched_evolution hwy::hwy
  PRIVATE ${PAGMO_LIBRARY} ${BOOST_SERIALIZATION_LIBRARY})

hydrosched_program(published_bench
  SOURCES heap_meter.cc published_bench.cc
  PRIVATE hydrosched_yardsticks benchmark::benchmark)
# Inlined beside its callers, the replaced operator new looks mismatched to GCC.
set_source_files_properties(heap_meter.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

hydrosched_program(pagmo_rival SOURCES pagmo_main.cc PRIVATE hydrosched_yardsticks)

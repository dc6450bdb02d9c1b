find_package(hwy REQUIRED)

hydrosched_test(evolution_test
  SOURCES kernels_test.cc published_test.cc
  PRIVATE hydrosched_evolution hydrosched_test_support hwy::hwy)
target_compile_options(evolution_test PRIVATE -O0)

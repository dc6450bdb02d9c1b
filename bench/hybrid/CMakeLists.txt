find_package(Eigen3 REQUIRED NO_MODULE)

hydrosched_program(ablation
  SOURCES ablation.cc
  PRIVATE hydrosched_hybrid hydrosched_test_support absl::str_format)

hydrosched_program(factorisation
  SOURCES factorisation.cc
  PRIVATE hydrosched_convex hydrosched_test_support absl::str_format Eigen3::Eigen)

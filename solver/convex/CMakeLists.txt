find_package(Eigen3 REQUIRED NO_MODULE)

hydrosched_library(hydrosched_convex
  SOURCES
    central_path.cc cost_curve.cc dual_bound.cc formulation.cc formulation_rivers.cc
    interior_point.cc limits.cc loss_form.cc newton_system.cc operation.cc ordering.cc program.cc
    region.cc sparse_cholesky.cc standard_form.cc system.cc turbine.cc turbine_table.cc
    water_reach.cc zones.cc diagnosis.cc relaxation.cc set_point.cc settle.cc
  PUBLIC hydrosched_search absl::inlined_vector
  PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)

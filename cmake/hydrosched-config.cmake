# find_package(hydrosched [COMPONENTS solver stubs]) gives hydrosched::solver and hydrosched::stubs.
# With no component named, the stubs are there if gRPC is.

include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(absl)
find_dependency(hwy)
include(${CMAKE_CURRENT_LIST_DIR}/hydrosched-solver.cmake)
set(hydrosched_solver_FOUND TRUE)

if(EXISTS ${CMAKE_CURRENT_LIST_DIR}/hydrosched-stubs.cmake
    AND (NOT hydrosched_FIND_COMPONENTS OR "stubs" IN_LIST hydrosched_FIND_COMPONENTS))
  find_package(Protobuf QUIET)
  find_package(gRPC CONFIG QUIET)
  if(Protobuf_FOUND AND gRPC_FOUND)
    include(${CMAKE_CURRENT_LIST_DIR}/hydrosched-stubs.cmake)
    set(hydrosched_stubs_FOUND TRUE)
  endif()
endif()

foreach(hydrosched_component IN LISTS hydrosched_FIND_COMPONENTS)
  if(hydrosched_FIND_REQUIRED_${hydrosched_component} AND NOT hydrosched_${hydrosched_component}_FOUND)
    set(hydrosched_FOUND FALSE)
    set(hydrosched_NOT_FOUND_MESSAGE
      "${hydrosched_component} is missing. The components are solver, and stubs, which needs gRPC.")
  endif()
endforeach()

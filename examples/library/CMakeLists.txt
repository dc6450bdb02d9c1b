# A project of its own that uses hydrosched: installed, or with -DHYDROSCHED_GIT=URL from source.
cmake_minimum_required(VERSION 3.25)
project(hydrosched_example LANGUAGES CXX)

if(HYDROSCHED_GIT)
  include(FetchContent)
  FetchContent_Declare(hydrosched GIT_REPOSITORY ${HYDROSCHED_GIT} GIT_TAG origin/HEAD)
  FetchContent_MakeAvailable(hydrosched)
else()
  find_package(hydrosched 0.1 REQUIRED)
endif()

add_executable(solve_in_process solve_in_process.cc)
target_link_libraries(solve_in_process PRIVATE hydrosched::solver)

if(TARGET hydrosched::stubs)
  add_executable(list_jobs list_jobs.cc)
  target_link_libraries(list_jobs PRIVATE hydrosched::stubs)
endif()

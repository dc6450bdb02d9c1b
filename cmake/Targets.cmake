# The settings that every target of the project shares. Each function takes
#   NAME SOURCES ... [PUBLIC libraries] [PRIVATE libraries] [PRECOMPILE headers]

function(hydrosched_configure name scope)
  cmake_parse_arguments(ARG "" "" "SOURCES;PUBLIC;PRIVATE;PRECOMPILE" ${ARGN})
  target_sources(${name} PRIVATE ${ARG_SOURCES})
  target_include_directories(${name} ${scope} $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_link_libraries(${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
  target_compile_features(${name} PUBLIC cxx_std_20)
  # Indices are ints, as in Protobuf and Eigen. Designated initialisers leave fields out on
  # purpose. GCC 12 raises restrict and maybe-uninitialized falsely on std::string and
  # std::optional.
  target_compile_options(${name} PRIVATE
    -Wall -Wextra -Wno-sign-compare -Wno-missing-field-initializers
    "$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-maybe-uninitialized>"
    $<$<BOOL:${HYDROSCHED_WERROR}>:-Werror>)
  if(HYDROSCHED_PRECOMPILE AND ARG_PRECOMPILE)
    target_precompile_headers(${name} PRIVATE ${ARG_PRECOMPILE})
  endif()
endfunction()

function(hydrosched_library name)
  add_library(${name} STATIC)
  hydrosched_configure(${name} PUBLIC ${ARGN})
endfunction()

function(hydrosched_program name)
  add_executable(${name})
  hydrosched_configure(${name} PRIVATE ${ARGN})
endfunction()

# A GoogleTest program. Its tests run in the root of the source tree.
function(hydrosched_test name)
  hydrosched_program(${name} ${ARGN} PRIVATE GTest::gmock GTest::gtest_main)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} PROPERTIES TIMEOUT 600)
endfunction()

# For each NAME, runs this folder's test_NAME.py against the built programs, as FOLDER_NAME.
function(hydrosched_pytest)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
  foreach(name IN LISTS ARGN)
    add_test(NAME ${folder}_${name}
      COMMAND /usr/bin/python3 -B -m pytest -q -rs -p no:cacheprovider tests/${folder}/test_${name}.py
      WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${folder}_${name} PROPERTIES
      ENVIRONMENT HYDROSCHED_BIN_DIR=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} TIMEOUT 1500)
  endforeach()
endfunction()

add_subdirectory(fuzz)

hydrosched_test(client_test
  SOURCES round_trip_test.cc
  PRIVATE hydrosched_fuzz_readers)

foreach(name examples install jobs output problem_files report series series_in_problems
    series_round_trip terminal)
  add_test(NAME client_${name}
    COMMAND /usr/bin/python3 -B -m pytest -q -rs -p no:cacheprovider tests/client/test_${name}.py
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(client_${name} PROPERTIES
    ENVIRONMENT HYDROSCHED_BIN_DIR=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} TIMEOUT 1500)
endforeach()

foreach(name bad_input deploy faults jobs operations replicas security solve)
  add_test(NAME end_to_end_${name}
    COMMAND /usr/bin/python3 -B -m pytest -q -p no:cacheprovider tests/end_to_end/test_${name}.py
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(end_to_end_${name} PROPERTIES
    ENVIRONMENT HYDROSCHED_BIN_DIR=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} TIMEOUT 1500)
endforeach()

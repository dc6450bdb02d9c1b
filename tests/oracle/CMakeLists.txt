foreach(name against_highs brute_force invariance known_answers planted prices)
  add_test(NAME oracle_${name}
    COMMAND /usr/bin/python3 -B -m pytest -q -p no:cacheprovider tests/oracle/test_${name}.py
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(oracle_${name} PROPERTIES
    ENVIRONMENT HYDROSCHED_BIN_DIR=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} TIMEOUT 1500)
endforeach()

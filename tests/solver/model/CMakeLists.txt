hydrosched_test(model_test
  SOURCES audit_power_test.cc audit_water_test.cc screening_test.cc validation_test.cc
  PRIVATE hydrosched_test_support
  PRECOMPILE <gmock/gmock.h>)
# Optimising tables of test data takes longer than running them.
target_compile_options(model_test PRIVATE -O0)

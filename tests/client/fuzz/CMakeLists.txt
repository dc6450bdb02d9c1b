# The tests call it with mutations of the seeds. With Clang, ./run gives it to libFuzzer.
hydrosched_library(hydrosched_fuzz_readers SOURCES readers.cc PUBLIC hydrosched_client_series)

if(CMAKE_CXX_FLAGS MATCHES "fuzzer-no-link")
  hydrosched_program(fuzz_readers SOURCES main.cc PRIVATE hydrosched_fuzz_readers)
  target_link_options(fuzz_readers PRIVATE -fsanitize=fuzzer)
endif()

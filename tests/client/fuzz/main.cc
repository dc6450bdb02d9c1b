#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "tests/client/fuzz/readers.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size) {
  const std::string broken = hydrosched::client::BrokenPromiseOfReaders({bytes, bytes + size});
  if (broken.empty()) return 0;
  std::fprintf(stderr, "%s\n", broken.c_str());
  std::abort();
}

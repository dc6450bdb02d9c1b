// What the tests of the server share.

#ifndef HYDROSCHED_TESTS_SERVER_SUPPORT_H_
#define HYDROSCHED_TESTS_SERVER_SUPPORT_H_

#include <filesystem>

#include "absl/functional/function_ref.h"
#include "absl/time/clock.h"
#include "server/store/random_id.h"

namespace hydrosched {

// Whether `holds` comes true within far more time than it needs.
inline bool Eventually(absl::FunctionRef<bool()> holds) {
  const absl::Time end = absl::Now() + absl::Minutes(1);
  while (!holds()) {
    if (absl::Now() > end) return false;
    absl::SleepFor(absl::Milliseconds(1));
  }
  return true;
}

struct TemporaryFolder {
  TemporaryFolder() { std::filesystem::create_directory(path); }
  ~TemporaryFolder() { std::filesystem::remove_all(path); }

  const std::filesystem::path path = std::filesystem::temp_directory_path() / RandomId();
};

}  // namespace hydrosched

#endif  // HYDROSCHED_TESTS_SERVER_SUPPORT_H_

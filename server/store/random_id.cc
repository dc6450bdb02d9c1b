#include "server/store/random_id.h"

#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "absl/strings/escaping.h"

namespace hydrosched {
namespace {

constexpr size_t kIdBytes = 10;

}  // namespace

std::string RandomId() {
  std::string bytes(kIdBytes, 0);
  if (getentropy(bytes.data(), bytes.size()) != 0) {
    throw std::system_error(errno, std::generic_category(), "getentropy");
  }
  return absl::BytesToHexString(bytes);
}

bool LooksLikeId(std::string_view text) {
  return text.size() == 2 * kIdBytes && text.find_first_not_of("0123456789abcdef") == text.npos;
}

}  // namespace hydrosched

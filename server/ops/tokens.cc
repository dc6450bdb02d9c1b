#include "server/ops/tokens.h"

#include <openssl/crypto.h>

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "google/protobuf/stubs/common.h"
#include "server/api/wire.h"

namespace hydrosched {
namespace {

constexpr size_t kLongestCallerName = 256;

// Null if the line is sound.
const char* FaultOfTokenLine(const std::vector<std::string>& words) {
  if (words.size() < 2 || words.size() > 3 ||
      (words.size() == 3 && !absl::EqualsIgnoreCase(words[2], "admin"))) {
    return "needs NAME TOKEN, or NAME TOKEN admin";
  }
  const std::string& name = words[0];
  if (name.size() > kLongestCallerName ||
      std::any_of(name.begin(), name.end(), absl::ascii_iscntrl) ||
      !google::protobuf::internal::IsStructurallyValidUTF8(name)) {
    return "the name needs at most 256 bytes of UTF-8, with no control characters";
  }
  if (!std::all_of(words[1].begin(), words[1].end(), absl::ascii_isgraph)) {
    return "the token needs printable ASCII, as a header can carry nothing else";
  }
  if (absl::EqualsIgnoreCase(words[1], "admin")) return "the token is missing before \"admin\"";
  return nullptr;
}

}  // namespace

absl::Status Tokens::Load(std::string_view text) {
  const absl::string_view lines = absl::StripPrefix({text.data(), text.size()}, "\xEF\xBB\xBF");
  if (absl::StrContains(lines, '\0')) {
    return absl::InvalidArgumentError("the file holds zero bytes; save it as UTF-8, not UTF-16");
  }
  std::vector<Entry> entries;
  std::set<std::string> digests;
  int number = 0;
  for (const absl::string_view line :
       absl::StrSplit(lines, absl::StrContains(lines, '\n') ? '\n' : '\r')) {
    ++number;
    const std::vector<std::string> words =
        absl::StrSplit(line, absl::ByAnyChar(" \t\r"), absl::SkipEmpty());
    if (words.empty() || words[0][0] == '#') continue;
    const char* fault = FaultOfTokenLine(words);
    if (fault == nullptr && !digests.insert(Digest(words[1])).second) {
      fault = "repeats the token of an earlier line";
    }
    if (fault != nullptr)
      return absl::InvalidArgumentError(absl::StrCat("line ", number, ": ", fault));
    entries.push_back({Digest(words[1]), {.name = words[0], .is_admin = words.size() == 3}});
  }
  const std::lock_guard lock(mutex_);
  entries_ = std::move(entries);
  return absl::OkStatus();
}

// Digests are of one length, and every one is compared in full.
std::optional<Caller> Tokens::Find(std::string_view authorization) const {
  const absl::string_view header(authorization.data(), authorization.size());
  const absl::string_view scheme = "Bearer ";
  if (!absl::StartsWithIgnoreCase(header, scheme)) return std::nullopt;
  const std::string digest =
      Digest(static_cast<std::string>(absl::StripAsciiWhitespace(header.substr(scheme.size()))));
  const std::lock_guard lock(mutex_);
  const Entry* found = nullptr;
  for (const Entry& entry : entries_) {
    if (CRYPTO_memcmp(entry.digest.data(), digest.data(), digest.size()) == 0) found = &entry;
  }
  return found != nullptr ? std::optional(found->caller) : std::nullopt;
}

}  // namespace hydrosched

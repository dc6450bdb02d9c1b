#include "server/ops/watched_files.h"

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "server/ops/log.h"

namespace hydrosched {
namespace {

constexpr size_t kLargestSecretFile = 4 << 20;

absl::StatusOr<std::string> ReadSecretFile(const std::string& path) {
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "rbe"), std::fclose);
  std::string contents;
  char block[4096];
  for (size_t size = 1; file && size > 0 && contents.size() <= kLargestSecretFile;) {
    size = std::fread(block, 1, sizeof block, file.get());
    contents.append(block, size);
  }
  if (!file || std::ferror(file.get()) != 0) {
    return absl::InvalidArgumentError(
        absl::StrCat("cannot read ", path, ": ", std::strerror(errno)));
  }
  if (contents.size() > kLargestSecretFile) {
    return absl::InvalidArgumentError(absl::StrCat(path, " is larger than the limit of 4 MiB"));
  }
  return contents;
}

}  // namespace

WatchedFiles::WatchedFiles(std::string what, std::vector<std::string> paths, Load load)
    : what_(std::move(what)), paths_(std::move(paths)), load_(std::move(load)) {}

absl::Status WatchedFiles::Reload() {
  absl::Status status;
  std::vector<std::string> contents;
  for (const std::string& path : paths_) {
    const absl::StatusOr<std::string> read = ReadSecretFile(path);
    status.Update(read.status());
    if (read.ok()) contents.push_back(*read);
  }
  if (!first_ && contents == contents_) return status_;
  contents_ = std::move(contents);
  status_ = status.ok() ? load_(contents_) : status;
  if (std::exchange(first_, false)) return status_;
  if (status_.ok()) {
    Log(Severity::kInfo, "reloaded the " + what_);
  } else {
    Log(Severity::kError, "keeping the old " + what_,
        {{"error", static_cast<std::string>(status_.message())}});
  }
  return status_;
}

}  // namespace hydrosched

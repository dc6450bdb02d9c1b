// Files of secrets that may be replaced while the server runs.

#ifndef HYDROSCHED_SERVER_OPS_WATCHED_FILES_H_
#define HYDROSCHED_SERVER_OPS_WATCHED_FILES_H_

#include <functional>
#include <string>
#include <vector>

#include "absl/status/status.h"

namespace hydrosched {

// Compares contents, not times, so it follows a rename or a changed symbolic link as well.
class WatchedFiles {
 public:
  // Takes the files' contents, in order, or fails and keeps what it had.
  using Load = std::function<absl::Status(const std::vector<std::string>& contents)>;

  WatchedFiles(std::string what, std::vector<std::string> paths, Load load);

  // Loads the files if they have changed, and returns how the latest load went. Logs each change
  // after the first. For one thread at a time.
  absl::Status Reload();

 private:
  const std::string what_;
  const std::vector<std::string> paths_;
  const Load load_;
  std::vector<std::string> contents_;
  absl::Status status_;
  bool first_ = true;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_OPS_WATCHED_FILES_H_

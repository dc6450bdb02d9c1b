// Files that are replaced whole or not at all.

#ifndef HYDROSCHED_CLIENT_OUTPUT_OUTPUT_FILE_H_
#define HYDROSCHED_CLIENT_OUTPUT_OUTPUT_FILE_H_

#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace hydrosched::client {

// Whether ReplaceFile is likely to work. Changes nothing.
absl::Status CheckWritable(const std::string& path);

// A reader sees the old content or the new, also after a crash. Links are followed and permissions
// kept. A pipe or a device is written in place.
absl::Status ReplaceFile(const std::string& path, absl::string_view content);

// Fails if not all was written, as on a full disk.
absl::Status WriteStandardOutput(absl::string_view content);

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_OUTPUT_OUTPUT_FILE_H_

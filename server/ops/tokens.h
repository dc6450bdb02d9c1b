// Bearer tokens and the callers that they name.

#ifndef HYDROSCHED_SERVER_OPS_TOKENS_H_
#define HYDROSCHED_SERVER_OPS_TOKENS_H_

#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "server/jobs/job_queue.h"

namespace hydrosched {

// Thread-safe.
class Tokens {
 public:
  // Replaces all tokens with the lines "NAME TOKEN [admin]" of `text`; # begins a comment line.
  // An error changes nothing, and names a line by its number alone.
  absl::Status Load(std::string_view text);

  // `authorization` is the header's value. The time taken says nothing about any token.
  std::optional<Caller> Find(std::string_view authorization) const;

 private:
  struct Entry {
    std::string digest;
    Caller caller;
  };

  mutable std::mutex mutex_;
  std::vector<Entry> entries_;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_OPS_TOKENS_H_

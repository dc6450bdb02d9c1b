// TLS and authentication, from files that may change.

#ifndef HYDROSCHED_SERVER_OPS_SECURITY_H_
#define HYDROSCHED_SERVER_OPS_SECURITY_H_

#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/ops/config.h"
#include "server/ops/tokens.h"
#include "server/ops/watched_files.h"

namespace grpc {
class CallbackServerContext;
class ServerCredentials;
}  // namespace grpc

namespace hydrosched {

class Security {
 public:
  explicit Security(const Config& config);

  // Reads the files that have changed. It must succeed once before the rest is used; after that a
  // failure leaves the last good tokens and certificates in force.
  absl::Status Reload();

  std::shared_ptr<grpc::ServerCredentials> Credentials();

  // The caller is the name of its token or, with mutual TLS alone, of its certificate.
  absl::StatusOr<Caller> Authenticate(const grpc::CallbackServerContext& context) const;

 private:
  class ReloadingCredentials;

  const TlsFiles tls_;
  Tokens tokens_;
  std::optional<WatchedFiles> token_file_;
  std::optional<WatchedFiles> tls_files_;

  std::mutex mutex_;
  std::vector<std::string> pem_;  // The last good contents of the TLS files.
  bool pem_is_new_ = false;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_OPS_SECURITY_H_

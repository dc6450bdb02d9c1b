// /metrics, /healthz and /readyz, in plain HTTP so that probes need no certificate.

#ifndef HYDROSCHED_SERVER_OPS_HTTP_ENDPOINT_H_
#define HYDROSCHED_SERVER_OPS_HTTP_ENDPOINT_H_

#include <functional>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/ops/config.h"

struct mg_connection;
struct mg_context;

namespace hydrosched {

class HttpEndpoint {
 public:
  // Both are called on the endpoint's threads.
  struct Pages {
    std::function<std::string()> metrics;
    std::function<bool()> is_ready;
  };

  static absl::StatusOr<std::unique_ptr<HttpEndpoint>> Start(const Address& address, Pages pages);
  explicit HttpEndpoint(Pages pages);
  // The pages are not called again. The port stays open until the process ends, because stopping
  // CivetWeb takes up to two seconds.
  ~HttpEndpoint();

  int port() const;

 private:
  struct Site;

  static int Serve(mg_connection* connection);

  Site* const site_;  // Shared with CivetWeb's threads.
  mg_context* context_ = nullptr;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_OPS_HTTP_ENDPOINT_H_

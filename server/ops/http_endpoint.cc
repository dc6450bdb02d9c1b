#include "server/ops/http_endpoint.h"

#include <civetweb.h>

#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"

namespace hydrosched {
namespace {

int Respond(mg_connection* connection, int code, const std::string& body) {
  std::string response = absl::StrCat(
      "HTTP/1.1 ", code, " ", mg_get_response_code_text(connection, code),
      "\r\nContent-Type: text/plain; version=0.0.4; charset=utf-8\r\nContent-Length: ", body.size(),
      "\r\nAllow: GET, HEAD\r\nConnection: close\r\n\r\n");
  if (std::string_view(mg_get_request_info(connection)->request_method) != "HEAD") response += body;
  mg_write(connection, response.data(), response.size());
  return code;
}

}  // namespace

absl::StatusOr<std::unique_ptr<HttpEndpoint>> HttpEndpoint::Start(const Address& address,
                                                                  Pages pages) {
  auto endpoint = std::make_unique<HttpEndpoint>(std::move(pages));
  const std::string ports = address.ToString();
  const char* options[] = {"listening_ports",    ports.c_str(), "num_threads", "4",
                           "request_timeout_ms", "2000",        nullptr};
  mg_callbacks callbacks = {};
  callbacks.begin_request = Serve;
  mg_init_library(0);
  endpoint->context_ = mg_start(&callbacks, endpoint.get(), options);
  if (endpoint->context_ == nullptr) {
    return absl::UnavailableError("cannot listen on " + ports + "; is it in use?");
  }
  return endpoint;
}

HttpEndpoint::~HttpEndpoint() {
  if (context_ != nullptr) mg_stop(context_);
  mg_exit_library();
}

int HttpEndpoint::port() const {
  mg_server_port bound = {};
  mg_get_server_ports(context_, 1, &bound);
  return bound.port;
}

// Answers every request, so that none reaches CivetWeb's own handling of files.
int HttpEndpoint::Serve(mg_connection* connection) {
  const mg_request_info& request = *mg_get_request_info(connection);
  const Pages& pages = static_cast<const HttpEndpoint*>(request.user_data)->pages_;
  const std::string_view method = request.request_method;
  const std::string_view path = request.local_uri != nullptr ? request.local_uri : "";
  if (method != "GET" && method != "HEAD") return Respond(connection, 405, "use GET\n");
  if (path == "/metrics") return Respond(connection, 200, pages.metrics());
  if (path == "/healthz") return Respond(connection, 200, "ok\n");
  if (path != "/readyz") return Respond(connection, 404, "try /metrics, /healthz or /readyz\n");
  return pages.is_ready() ? Respond(connection, 200, "ok\n")
                          : Respond(connection, 503, "not ready\n");
}

}  // namespace hydrosched

#include "server/ops/http_endpoint.h"

#include <civetweb.h>

#include <mutex>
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

struct HttpEndpoint::Site {
  template <typename Answer>
  Answer Ask(std::function<Answer()> Pages::*page) {
    const std::lock_guard lock(mutex);
    return (pages.*page)();
  }

  std::mutex mutex;
  Pages pages;
};

absl::StatusOr<std::unique_ptr<HttpEndpoint>> HttpEndpoint::Start(const Address& address,
                                                                  Pages pages) {
  auto endpoint = std::make_unique<HttpEndpoint>(std::move(pages));
  const std::string ports = address.ToString();
  const char* options[] = {"listening_ports",    ports.c_str(), "num_threads", "4",
                           "request_timeout_ms", "2000",        nullptr};
  mg_callbacks callbacks = {};
  callbacks.begin_request = Serve;
  mg_init_library(0);
  endpoint->context_ = mg_start(&callbacks, endpoint->site_, options);
  if (endpoint->context_ == nullptr) {
    return absl::UnavailableError("cannot listen on " + ports + "; is it in use?");
  }
  return endpoint;
}

HttpEndpoint::HttpEndpoint(Pages pages) : site_(new Site{.pages = std::move(pages)}) {}

HttpEndpoint::~HttpEndpoint() {
  if (context_ == nullptr) {
    delete site_;
    return;
  }
  const std::lock_guard lock(site_->mutex);
  site_->pages = {.metrics = [] { return std::string(); }, .is_ready = [] { return false; }};
}

int HttpEndpoint::port() const {
  mg_server_port bound = {};
  mg_get_server_ports(context_, 1, &bound);
  return bound.port;
}

// Answers every request, so that none reaches CivetWeb's own handling of files.
int HttpEndpoint::Serve(mg_connection* connection) {
  const mg_request_info& request = *mg_get_request_info(connection);
  Site& site = *static_cast<Site*>(request.user_data);
  const std::string_view method = request.request_method;
  const std::string_view path = request.local_uri != nullptr ? request.local_uri : "";
  if (method != "GET" && method != "HEAD") return Respond(connection, 405, "use GET\n");
  if (path == "/metrics") return Respond(connection, 200, site.Ask(&Pages::metrics));
  if (path == "/healthz") return Respond(connection, 200, "ok\n");
  if (path != "/readyz") return Respond(connection, 404, "try /metrics, /healthz or /readyz\n");
  return site.Ask(&Pages::is_ready) ? Respond(connection, 200, "ok\n")
                                    : Respond(connection, 503, "not ready\n");
}

}  // namespace hydrosched

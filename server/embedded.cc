#include "server/embedded.h"

namespace hydrosched {
struct EmbeddedService::Parts {};
EmbeddedService::EmbeddedService(int) {}
EmbeddedService::~EmbeddedService() = default;
std::shared_ptr<grpc::Channel> EmbeddedService::channel() const { return nullptr; }
}  // namespace hydrosched

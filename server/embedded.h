// The service inside another program's process.

#ifndef HYDROSCHED_SERVER_EMBEDDED_H_
#define HYDROSCHED_SERVER_EMBEDDED_H_

#include <memory>

namespace grpc {
class Channel;
}

namespace hydrosched {

// Keeps its jobs in memory, logs nothing, opens no socket and leaves nothing behind. It runs one
// job at a time, so that it needs few threads and starts quickly.
class EmbeddedService {
 public:
  // With 0 threads, it uses the cores that the process may use.
  explicit EmbeddedService(int threads = 0);
  // Ends all calls and jobs.
  ~EmbeddedService();

  // Carries replies of any size. Calls on it fail once the service is gone.
  std::shared_ptr<grpc::Channel> channel() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_EMBEDDED_H_

// Ctrl-C while a call is under way.

#ifndef HYDROSCHED_CLIENT_SERVICE_INTERRUPTS_H_
#define HYDROSCHED_CLIENT_SERVICE_INTERRUPTS_H_

#include <csignal>
#include <functional>
#include <thread>

#include "absl/synchronization/notification.h"

namespace hydrosched::client {

// While it exists, the first SIGINT or SIGTERM is only noted, and a second one ends the process.
// One at a time.
class InterruptWatch {
 public:
  // After an interrupt, calls `respond` on another thread, again and again until it returns true.
  explicit InterruptWatch(std::function<bool()> respond);
  InterruptWatch(const InterruptWatch&) = delete;
  InterruptWatch& operator=(const InterruptWatch&) = delete;
  ~InterruptWatch();

 private:
  struct sigaction old_interrupt_, old_terminate_;
  absl::Notification done_;
  std::thread thread_;
};

// Whether an InterruptWatch has noted a signal.
bool WasInterrupted();

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_SERVICE_INTERRUPTS_H_

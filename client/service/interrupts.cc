#include "client/service/interrupts.h"

#include <atomic>
#include <cstdlib>
#include <ctime>
#include <utility>

#include "absl/time/time.h"

namespace hydrosched::client {
namespace {

constexpr absl::Duration kInterruptPoll = absl::Milliseconds(20);
// `timeout` and some shells send one signal twice: to the process and to its group.
constexpr int64_t kSameInterruptMs = 200;

std::atomic<int64_t> first_interrupt_ms = 0;

void NoteInterrupt(int /*signal*/) {
  timespec now = {};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const int64_t now_ms = now.tv_sec * 1000 + now.tv_nsec / 1'000'000 + 1;
  int64_t first_ms = 0;
  if (first_interrupt_ms.compare_exchange_strong(first_ms, now_ms)) return;
  if (now_ms - first_ms > kSameInterruptMs) std::_Exit(1);
}

}  // namespace

InterruptWatch::InterruptWatch(std::function<bool()> respond) {
  struct sigaction action = {};
  action.sa_handler = NoteInterrupt;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, &old_interrupt_);
  sigaction(SIGTERM, &action, &old_terminate_);
  thread_ = std::thread([this, respond = std::move(respond)] {
    while (!done_.WaitForNotificationWithTimeout(kInterruptPoll)) {
      if (WasInterrupted() && respond()) return;
    }
  });
}

InterruptWatch::~InterruptWatch() {
  done_.Notify();
  thread_.join();
  // Once one has come, its twin must not end the process before the result is printed.
  if (WasInterrupted()) return;
  sigaction(SIGINT, &old_interrupt_, nullptr);
  sigaction(SIGTERM, &old_terminate_, nullptr);
}

bool WasInterrupted() { return first_interrupt_ms != 0; }

}  // namespace hydrosched::client

#include "server/jobs/threads.h"

#include <pthread.h>

#include <utility>

namespace hydrosched {

TaskThreads::TaskThreads(const char* name, int count) {
  for (int i = 0; i < count; ++i) {
    threads_.emplace_back([this] { Work(); });
    pthread_setname_np(threads_.back().native_handle(), name);
  }
}

TaskThreads::~TaskThreads() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  posted_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void TaskThreads::Post(std::function<void()> task) {
  const std::lock_guard lock(mutex_);
  tasks_.push_back(std::move(task));
  posted_.notify_one();
}

void TaskThreads::Work() {
  while (true) {
    std::unique_lock lock(mutex_);
    posted_.wait(lock, [this] { return closing_ || !tasks_.empty(); });
    if (tasks_.empty()) return;
    const std::function<void()> task = std::move(tasks_.front());
    tasks_.pop_front();
    lock.unlock();
    task();
  }
}

void Loop::Start(const char* name, std::function<std::chrono::milliseconds()> step) {
  thread_ = std::thread([this, step = std::move(step)] {
    while (true) {
      const std::chrono::milliseconds pause = step();
      std::unique_lock lock(mutex_);
      changed_.wait_for(lock, pause, [this] { return woken_ || stopping_; });
      if (stopping_) return;
      woken_ = false;
    }
  });
  pthread_setname_np(thread_.native_handle(), name);
}

void Loop::Wake() {
  const std::lock_guard lock(mutex_);
  woken_ = true;
  changed_.notify_one();
}

void Loop::Stop() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_one();
  if (thread_.joinable()) thread_.join();
}

}  // namespace hydrosched

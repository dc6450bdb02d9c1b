// One line on standard error that is drawn over and over.

#ifndef HYDROSCHED_CLIENT_OUTPUT_PROGRESS_BAR_H_
#define HYDROSCHED_CLIENT_OUTPUT_PROGRESS_BAR_H_

#include <string>

#include "client/output/terminal.h"
#include "hydrosched/v1/scheduler.pb.h"

namespace hydrosched::client {

// Draws nothing unless standard error is a terminal, and leaves nothing behind.
class ProgressBar {
 public:
  // `noun` is what Progress counts, in the plural.
  explicit ProgressBar(std::string noun);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  void Show(const v1::Progress& progress, bool is_queued);

 private:
  std::string noun_;
  bool is_drawn_ = false;
};

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_OUTPUT_PROGRESS_BAR_H_

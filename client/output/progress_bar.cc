#include "client/output/progress_bar.h"

#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/output/summary.h"
#include "client/text/numbers.h"
#include "client/text/unicode.h"

namespace hydrosched::client {
namespace {

constexpr int kBarCells = 20;

std::string ProgressLine(const v1::Progress& progress, const std::string& noun) {
  const double fraction = std::clamp(progress.fraction(), 0.0, 1.0);
  std::string line;
  for (int cell = 1; cell <= kBarCells; ++cell) line += cell <= fraction * kBarCells ? "█" : "░";
  absl::StrAppendFormat(&line, " %3.0f%%  %.1f s", 100 * fraction, SecondsOf(progress.elapsed()));
  if (progress.has_best_objective()) {
    absl::StrAppend(&line, "  best ", Amount(progress.best_objective()));
  }
  if (progress.trials_total() > 0) {
    absl::StrAppend(&line, "  ", progress.trials_done(), "/", progress.trials_total(), " ", noun);
  }
  if (progress.has_lower_bound())
    absl::StrAppend(&line, "  bound ", Amount(progress.lower_bound()));
  return line;
}

}  // namespace

ProgressBar::ProgressBar(std::string noun) : noun_(std::move(noun)) {}

ProgressBar::~ProgressBar() {
  if (is_drawn_) std::fputs("\r\x1b[K", stderr);
}

void ProgressBar::Show(const v1::Progress& progress, bool is_queued) {
  const Terminal terminal = Terminal::Of(STDERR_FILENO);  // Each time, as it may be resized.
  if (!terminal.redraws) return;
  const std::string line =
      is_queued ? absl::StrCat("Queued, with ", Counted(progress.queue_position(), "job"), " ahead")
                : ProgressLine(progress, noun_);
  absl::FPrintF(stderr, "\r%s\x1b[K", Shortened(line, terminal.width - 1));
  is_drawn_ = true;
}

}  // namespace hydrosched::client

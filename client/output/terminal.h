// What the output goes to.

#ifndef HYDROSCHED_CLIENT_OUTPUT_TERMINAL_H_
#define HYDROSCHED_CLIENT_OUTPUT_TERMINAL_H_

#include <string>

#include "absl/strings/string_view.h"

namespace hydrosched::client {

enum class Ink { kBold = 1, kFaint = 2, kRed = 31, kGreen = 32, kYellow = 33 };

struct Terminal {
  // Honours COLUMNS, NO_COLOR and TERM=dumb.
  static Terminal Of(int descriptor);

  std::string Paint(Ink ink, absl::string_view text) const;
  // Broken between words to fit the width. Lines after the first are indented.
  std::string Wrap(absl::string_view text, int indent = 0) const;

  int width = 100;
  bool redraws = false;
  bool colour = false;
};

// To standard error, each line made printable.
void PrintNote(absl::string_view text);
void PrintWarning(absl::string_view text);
void PrintError(absl::string_view text);

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_OUTPUT_TERMINAL_H_

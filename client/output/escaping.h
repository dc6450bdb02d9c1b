// Users' text stays text, wherever it is written.

#ifndef HYDROSCHED_CLIENT_OUTPUT_ESCAPING_H_
#define HYDROSCHED_CLIENT_OUTPUT_ESCAPING_H_

#include <string>

#include "absl/strings/string_view.h"

namespace hydrosched::client {

// In quotes. Also safe within an HTML script element and on a terminal.
std::string JsonString(absl::string_view text);

// For an element's content or a quoted attribute.
std::string HtmlText(absl::string_view text);

// One cell, which no spreadsheet takes for a formula.
std::string CsvText(absl::string_view text);

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_OUTPUT_ESCAPING_H_

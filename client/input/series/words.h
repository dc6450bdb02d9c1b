// Headings, taken apart into words.

#ifndef HYDROSCHED_CLIENT_INPUT_SERIES_WORDS_H_
#define HYDROSCHED_CLIENT_INPUT_SERIES_WORDS_H_

#include <initializer_list>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace hydrosched::client {

// Folded. Breaks at punctuation, at digits and within camelCase: "HourUTC_2" is hour, utc, 2.
std::vector<std::string> WordsIn(absl::string_view heading);

// Whether a word of the heading is among `words`, which are separated by spaces.
bool HasWord(absl::string_view heading, absl::string_view words);

// Without blanks of any kind around it.
absl::string_view Trimmed(absl::string_view cell);

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_INPUT_SERIES_WORDS_H_

// Numbers as text, whatever the locale.

#ifndef HYDROSCHED_CLIENT_TEXT_NUMBERS_H_
#define HYDROSCHED_CLIENT_TEXT_NUMBERS_H_

#include <cstdint>
#include <string>

#include "absl/strings/string_view.h"

namespace hydrosched::client {

// The shortest digits that read back as the same double.
void AppendExact(double value, std::string& text);

// "39,884.99". Never "-0.00".
std::string Grouped(double value, int decimals);

// The decimals that show about `digits` significant digits of a value as large as `largest`.
int DecimalsFor(double largest, int digits);

// A sum of money or mass: two decimals, or more if it is small.
std::string Amount(double value);

// A share, such as a gap: "0.012%".
std::string Percent(double fraction);

// "1 trial", "2 trials".
std::string Counted(int64_t count, absl::string_view noun);

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_TEXT_NUMBERS_H_

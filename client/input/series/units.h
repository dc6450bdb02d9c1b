// Units of measure, as flags and headings name them.

#ifndef HYDROSCHED_CLIENT_INPUT_SERIES_UNITS_H_
#define HYDROSCHED_CLIENT_INPUT_SERIES_UNITS_H_

#include <optional>
#include <string>

#include "absl/strings/string_view.h"

namespace hydrosched::client {

enum class Quantity { kUnknown, kPower, kEnergy, kFlow, kVolume, kPrice };

struct Unit {
  std::string name;
  Quantity quantity = Quantity::kUnknown;
  // To MW, MWh, m3/s, m3 or money per MWh.
  double factor = 1;
};

inline constexpr char kUnitExamples[] =
    "MW, kW, GW, MWh, kWh, GWh, m3/s, l/s, ft3/s, m3/h, m3, hm3, EUR/MWh, ct/kWh or none";

// The whole text as a unit. "none" is the unit that changes nothing.
std::optional<Unit> ParseUnit(absl::string_view text);

// The unit that a heading or a title mentions, such as "Load [MWh]" or "flow_cfs".
std::optional<Unit> UnitMentionedIn(absl::string_view text);

// The same for energy and power, and for volume and flow.
Quantity RateOf(Quantity quantity);

// Turns MWh into MW, and m3 into m3/s. Leaves the rest as it is.
double AsRate(double value, Quantity quantity, double minutes);

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_INPUT_SERIES_UNITS_H_

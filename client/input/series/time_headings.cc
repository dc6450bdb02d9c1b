#include "client/input/series/time_headings.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "client/input/series/words.h"
#include "client/text/time_zones.h"

namespace hydrosched::client {

std::optional<HeadingZone> ZoneOfHeading(const std::string& heading) {
  const std::string upper = absl::AsciiStrToUpper(heading);
  std::string name;
  bool is_fixed = false;
  if (HasWord(heading, "utc gmt")) {
    const std::string tail =
        upper.substr(std::min({upper.find("UTC"), upper.find("GMT"), upper.size()}));
    name = tail.substr(0, tail.find_first_not_of("+-:0123456789 ", 3));
    std::erase(name, ' ');
    if (!FindTimeZone(name)) name = "UTC";
    is_fixed = !absl::StrContains(upper, "BST");
    if (!is_fixed) name = "Europe/London";
  }
  for (const auto& [summer, zone] :
       {std::pair("cest mesz", "Europe/Brussels"), std::pair("eest", "Europe/Athens")}) {
    if (!HasWord(heading, summer) || !HasWord(heading, "cet mez eet")) continue;
    name = zone;
    is_fixed = false;
  }
  const std::optional<absl::TimeZone> zone = FindTimeZone(name);
  if (!zone) return std::nullopt;
  return HeadingZone{{name, *zone}, is_fixed};
}

absl::Time RoughInstant(const Moment& moment, const std::string& heading) {
  std::optional<absl::CivilDay> day;
  for (const DateOrder order : {DateOrder::kDayFirst, DateOrder::kMonthFirst}) {
    if (!day && moment.date) day = moment.date->In(order);
  }
  const absl::CivilSecond midnight = day.value_or(absl::CivilDay());
  return absl::FromCivil(midnight + moment.seconds.value_or(0),
                         moment.utc_offset_seconds
                             ? absl::FixedTimeZone(*moment.utc_offset_seconds)
                             : ZoneOfHeading(heading).value_or(HeadingZone()).zone.zone);
}

}  // namespace hydrosched::client

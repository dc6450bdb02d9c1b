#include "client/text/time_zones.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"

namespace hydrosched::client {
namespace {

std::optional<absl::TimeZone> ZoneOfOffset(absl::string_view name) {
  const std::string upper = absl::AsciiStrToUpper(name);
  std::string offset(absl::StripPrefix(absl::StripPrefix(upper, "UTC"), "GMT"));
  if (offset.empty()) return absl::UTCTimeZone();
  if (offset.size() == 2 || (offset.size() > 2 && offset[2] == ':')) offset.insert(1, "0");
  absl::Time midnight;
  if (!absl::ParseTime("%Ez", offset, &midnight, nullptr) || midnight == absl::InfiniteFuture() ||
      midnight == absl::InfinitePast()) {
    return std::nullopt;
  }
  return absl::FixedTimeZone(absl::ToInt64Seconds(absl::UnixEpoch() - midnight));
}

}  // namespace

std::optional<absl::TimeZone> FindTimeZone(absl::string_view name) {
  if (name.empty()) return std::nullopt;
  if (const std::optional<absl::TimeZone> fixed = ZoneOfOffset(name)) return fixed;
  const bool is_plain =
      absl::ascii_isupper(name[0]) && std::all_of(name.begin(), name.end(), [](char c) {
        return absl::ascii_isalnum(c) || absl::StrContains("/_+-", c);
      });
  absl::TimeZone zone;
  if (!is_plain || !absl::LoadTimeZone(name, &zone)) return std::nullopt;
  return zone;
}

std::string LocalTime(absl::Time time, absl::TimeZone zone) {
  const absl::CivilSecond clock = absl::ToCivilSecond(time, zone);
  const bool repeated = zone.At(clock).kind == absl::TimeZone::TimeInfo::REPEATED;
  return absl::FormatTime(
      absl::StrCat("%Y-%m-%d %H:%M", clock.second() != 0 ? ":%S" : "", repeated ? "%Ez" : ""), time,
      zone);
}

}  // namespace hydrosched::client

// Time zones by name, and local times for messages.

#ifndef HYDROSCHED_CLIENT_TEXT_TIME_ZONES_H_
#define HYDROSCHED_CLIENT_TEXT_TIME_ZONES_H_

#include <optional>
#include <string>

#include "absl/strings/string_view.h"
#include "absl/time/time.h"

namespace hydrosched::client {

// By IANA name, such as "Europe/Oslo", or as a fixed offset, such as "UTC+1" or "-03:00". A name is
// never taken for a path.
std::optional<absl::TimeZone> FindTimeZone(absl::string_view name);

// "2025-03-01 14:00", with the offset from UTC where the clock shows that time twice.
std::string LocalTime(absl::Time time, absl::TimeZone zone);

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_TEXT_TIME_ZONES_H_

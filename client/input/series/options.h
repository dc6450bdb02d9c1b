// What the user can say about a CSV file. Whatever is not said is found from the file.

#ifndef HYDROSCHED_CLIENT_INPUT_SERIES_OPTIONS_H_
#define HYDROSCHED_CLIENT_INPUT_SERIES_OPTIONS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/time/civil_time.h"
#include "absl/time/time.h"
#include "client/input/series/units.h"

namespace hydrosched::client {

enum class DateOrder { kDayFirst, kMonthFirst, kYearFirst };
enum class DecimalMark { kPoint, kComma };
// Which end of its interval a time names.
enum class StampEdge { kStart, kEnd };
enum class Filling { kLinear, kPrevious };

struct NamedZone {
  std::string name = "UTC";
  absl::TimeZone zone = absl::UTCTimeZone();
};

// One end of the wanted period: an instant, a time on the local clock, or neither.
struct Cut {
  bool is_set() const { return instant || clock; }

  std::optional<absl::Time> instant;
  std::optional<absl::CivilSecond> clock;
};

struct RowFilter {
  std::string column;
  std::string value;
  // Does nothing if the file has no such column, because it may be meant for another file.
  bool is_optional = false;
};

struct SeriesOptions {
  // By heading, by a part of one, or by number from 1.
  std::string column, time_column;
  std::vector<RowFilter> where;
  // A space stands for any run of blanks.
  std::optional<char> separator;
  std::optional<DecimalMark> decimal;
  std::optional<DateOrder> date_order;
  std::optional<StampEdge> stamps;
  std::optional<absl::Duration> interval;
  std::optional<Unit> unit;
  std::optional<Filling> fill;

  // Yields only to a file that gives UTC or offsets.
  std::optional<NamedZone> zone;
  // Also yields to a zone in the heading.
  std::optional<NamedZone> default_zone;
  // With no zone at all, take clock times for UTC. Harmless if nothing has a real time.
  bool may_lack_zone = false;

  Cut from, to;
};

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_INPUT_SERIES_OPTIONS_H_

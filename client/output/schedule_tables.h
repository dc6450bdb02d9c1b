// A schedule for people to read.

#ifndef HYDROSCHED_CLIENT_OUTPUT_SCHEDULE_TABLES_H_
#define HYDROSCHED_CLIENT_OUTPUT_SCHEDULE_TABLES_H_

#include <string>

#include "client/output/schedule_view.h"
#include "client/output/terminal.h"

namespace hydrosched::client {

// A table of power and one of water, with a row for each interval. Unless `in_full`, a large fleet
// is summed by kind, only the largest assets are named, and a long horizon has means over several
// intervals.
std::string ScheduleTables(const ScheduleView& view, bool in_full, const Terminal& terminal);

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_OUTPUT_SCHEDULE_TABLES_H_

// Results for spreadsheets: UTF-8 with a byte-order mark, and lines that end in CRLF.

#ifndef HYDROSCHED_CLIENT_OUTPUT_CSV_H_
#define HYDROSCHED_CLIENT_OUTPUT_CSV_H_

#include <string>

#include "client/output/schedule_view.h"
#include "hydrosched/v1/scheduler.pb.h"

namespace hydrosched::client {

struct CsvStyle {
  // Semicolons and decimal commas, as spreadsheets expect in much of the world.
  bool decimal_comma = false;
};

// A row for each interval.
std::string ScheduleCsv(const ScheduleView& view, CsvStyle style);

// A row for each schedule.
std::string FrontierCsv(const v1::Frontier& frontier, CsvStyle style);

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_OUTPUT_CSV_H_

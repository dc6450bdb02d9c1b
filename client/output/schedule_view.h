// A problem and its schedule side by side, as every kind of output needs them.

#ifndef HYDROSCHED_CLIENT_OUTPUT_SCHEDULE_VIEW_H_
#define HYDROSCHED_CLIENT_OUTPUT_SCHEDULE_VIEW_H_

#include <string>
#include <vector>

#include "client/output/timeline.h"
#include "hydrosched/v1/problem.pb.h"
#include "hydrosched/v1/solution.pb.h"

namespace hydrosched::client {

// One value for each interval.
using Curve = std::vector<double>;

struct SourceView {
  enum Kind { kThermal, kHydro, kRenewable, kMarket, kUnserved };

  std::string name;
  Kind kind;
  Curve power_mw;
  // What it moves over the horizon, in either direction.
  double energy_mwh = 0;
};

struct ReservoirView {
  std::string id;
  bool can_spill = false;
  double initial_volume = 0;
  Curve discharge, spill, volume;
  // With the restrictions applied.
  Curve min_volume, max_volume;
  // Empty if the method gives none.
  Curve water_value;
};

struct ScheduleView {
  ScheduleView(const v1::Problem& problem, const v1::Schedule& schedule);

  // The sources summed by kind, named "Thermal", "Hydro" and so on.
  std::vector<SourceView> SourcesByKind() const;

  Timeline timeline;
  Curve demand_mw;
  // Empty if the problem has none.
  Curve losses_mw;
  // Empty if the method gives none.
  Curve marginal_price;
  std::vector<SourceView> sources;
  std::vector<ReservoirView> reservoirs;
  std::string volume_unit, flow_unit;
};

// "Thermal", "Hydro" and so on.
const char* KindName(SourceView::Kind kind);

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_OUTPUT_SCHEDULE_VIEW_H_

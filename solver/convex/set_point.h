// What can be set on one asset over the horizon: an output or a discharge.

#ifndef HYDROSCHED_SOLVER_CONVEX_SET_POINT_H_
#define HYDROSCHED_SOLVER_CONVEX_SET_POINT_H_

#include <span>
#include <vector>

#include "solver/convex/range.h"
#include "solver/convex/zones.h"

namespace hydrosched {

struct SetPoint {
  // By interval. The limits are the asset's own; the reach is what its ramps leave of them.
  // Neither has an end inside a zone.
  std::vector<Range> limits;
  std::vector<Range> reach;
  std::vector<bool> offline;
  // The allowed change into each interval; into the first, from `initial`. Empty: any.
  std::vector<Range> change;
  double initial = 0;
  Zones zones;

  Range ChangeInto(int t) const { return change.empty() ? Range() : change[t]; }

  // What the ramps allow in interval t while the other `values` stay. May be empty.
  Range Room(std::span<const double> values, int t) const;

  // Narrows `ranges` to what the ramps can get to and away from. Where that is nothing, the range
  // stays as it is, for the convex core to report.
  void Tighten(std::span<Range> ranges) const;

  // Moves `values` into the tightened `ranges`, out of the zones and within the ramps. With
  // `hours`, what one interval loses by leaving a zone counts in the choice of side for the next.
  void MakeLegal(std::span<const Range> ranges, std::span<double> values,
                 std::span<const double> hours = {}) const;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_CONVEX_SET_POINT_H_

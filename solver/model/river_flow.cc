#include "solver/model/river_flow.h"

#include <algorithm>
#include <limits>
#include <string_view>
#include <unordered_map>

namespace hydrosched {
namespace {

// Pours steady flows, given in the order of time, into the intervals that they overlap.
// Times are in minutes, in which the usual interval lengths add up without rounding.
class Delivery {
 public:
  Delivery(const std::vector<double>& edges, double volume_per_flow_hour,
           std::vector<double>& arriving)
      : edges_(edges), volume_per_flow_hour_(volume_per_flow_hour), arriving_(arriving) {}

  void Pour(double start, double end, double flow) {
    const int after_horizon = arriving_.size() - 1;
    while (first_ < after_horizon && edges_[first_ + 1] <= start) ++first_;
    for (int t = first_; edges_[t] < end; ++t) {
      const double minutes = std::min(end, edges_[t + 1]) - std::max(start, edges_[t]);
      if (minutes <= 0) continue;
      const double volume = flow * (minutes / 60) * volume_per_flow_hour_;
      arriving_[t] += volume;
      if (t == after_horizon) late_volume_ += volume;
    }
  }

  double late_volume() const { return late_volume_; }

 private:
  const std::vector<double>& edges_;
  double volume_per_flow_hour_;
  std::vector<double>& arriving_;
  int first_ = 0;
  double late_volume_ = 0;
};

// The start of each interval, the end of the horizon, and infinity.
std::vector<double> EdgeMinutes(const Problem& problem) {
  std::vector<double> edges = {0};
  edges.reserve(problem.intervals() + 2);
  for (int t = 0; t < problem.intervals(); ++t) {
    edges.push_back(edges.back() + At(problem.horizon.interval_minutes, t, 60));
  }
  edges.push_back(std::numeric_limits<double>::infinity());
  return edges;
}

}  // namespace

RiverFlow TraceRiverFlow(const Problem& problem, std::span<const HydroSchedule> releases) {
  const int plants = problem.hydro_plants.size();
  const int intervals = problem.intervals();
  const std::vector<double> edges = EdgeMinutes(problem);
  std::unordered_map<std::string_view, int> index;
  for (int i = 0; i < plants; ++i) index.emplace(problem.hydro_plants[i].id, i);

  RiverFlow river{std::vector(plants, std::vector<double>(intervals + 1, 0.0)),
                  std::vector<double>(plants, 0.0)};
  const auto send = [&](int from, std::string_view to, double delay,
                        const std::vector<double>& past, auto flow) {
    if (to.empty()) return;
    Delivery delivery(edges, problem.volume_per_flow_hour(), river.arriving[index.at(to)]);
    const int count = past.size();
    for (int k = 0; k < count; ++k) {
      const double start = k == 0 ? 0 : delay - (count - k) * edges[1];
      delivery.Pour(start, delay - (count - k - 1) * edges[1], past[k]);
    }
    for (int t = 0; t < intervals; ++t) {
      delivery.Pour(edges[t] + delay, edges[t + 1] + delay, flow(t));
    }
    river.left_in_transit[from] += delivery.late_volume();
  };
  for (int i = 0; i < plants; ++i) {
    const HydroPlant& plant = problem.hydro_plants[i];
    const HydroSchedule& release = releases[i];
    const bool spill_apart = plant.spillway && plant.spillway->route;
    send(i, plant.downstream, plant.delay_minutes, plant.past_release,
         [&](int t) { return release.discharge[t] + (spill_apart ? 0 : release.spill[t]); });
    if (spill_apart) {
      const SpillRoute& route = *plant.spillway->route;
      send(i, route.downstream, route.delay_minutes, route.past_spill,
           [&](int t) { return release.spill[t]; });
    }
  }
  return river;
}

}  // namespace hydrosched

// ValidateProblem: sizes, ids and the links between assets.

#include <algorithm>
#include <array>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solver/model/asset_validation.h"
#include "solver/model/field_checker.h"
#include "solver/model/size_limits.h"
#include "solver/model/validation.h"

namespace hydrosched {
namespace {

std::string Quoted(std::string_view text) { return absl::StrCat("\"", Printable(text), "\""); }

template <typename Asset>
int64_t RestrictedCells(const std::vector<Asset>& assets, int intervals) {
  int64_t cells = 0;
  for (const Asset& asset : assets) {
    for (const auto& run : asset.restrictions) {
      cells +=
          std::clamp<int64_t>(int64_t{run.last_interval} - run.first_interval + 1, 0, intervals);
    }
  }
  return cells;
}

bool ValidateSizes(const Problem& problem, const FieldChecker& check) {
  const int64_t faults_before = check.fault_count();
  check.CountAtMost("demand_mw", problem.demand_mw.size(), kMostIntervals, "intervals");
  check.CountAtMost("thermal_units", problem.thermal_units.size(), kMostThermalUnits, "units");
  check.CountAtMost("hydro_plants", problem.hydro_plants.size(), kMostHydroPlants, "plants");
  check.CountAtMost("renewables", problem.renewables.size(), kMostRenewables, "renewables");
  check.CountAtMost("markets", problem.markets.size(), kMostMarkets, "markets");
  if (check.fault_count() > faults_before) return false;

  const int intervals = problem.intervals();
  const int64_t assets = problem.thermal_units.size() + problem.hydro_plants.size() +
                         problem.renewables.size() + problem.markets.size();
  check.CountAtMost("demand_mw", assets * intervals, kMostCells,
                    absl::StrCat("cells, as ", intervals, " intervals times ", assets, " assets"));
  const int64_t thermal_cells = RestrictedCells(problem.thermal_units, intervals);
  const int64_t hydro_cells = RestrictedCells(problem.hydro_plants, intervals);
  check.CountAtMost(thermal_cells > hydro_cells ? "thermal_units" : "hydro_plants",
                    thermal_cells + hydro_cells, kMostRestrictedCells,
                    "intervals under restrictions, summed over all assets");
  if (problem.losses) {
    check.CountAtMost("losses.b", problem.losses->b.size() * intervals, kMostLossTerms,
                      "terms, as entries times intervals");
  }
  if (check.fault_count() > faults_before) return false;
  if (assets == 0) {
    check.Report("thermal_units",
                 "is empty; a problem needs at least one thermal unit, hydro plant, renewable or "
                 "market");
  }
  return true;
}

void ValidateRenewable(const Renewable& source, int intervals, const FieldChecker& check) {
  check.SeriesOf("available_mw", source.available_mw, intervals, 0);
}

void ValidateMarket(const Market& market, int intervals, const FieldChecker& check) {
  if (market.price.empty()) check.Report("price", "is empty; it is required");
  check.SeriesOf("price", market.price, intervals);
  check.SeriesOf("max_buy_mw", market.max_buy_mw, intervals, 0);
  check.SeriesOf("max_sell_mw", market.max_sell_mw, intervals, 0);
}

void ValidateAssets(const Problem& problem, const FieldChecker& check) {
  std::unordered_map<std::string_view, std::string> path_of_id;
  const auto validate_all = [&](const char* field, const auto& assets, auto validate) {
    for (int i = 0; i < assets.size(); ++i) {
      const std::string& id = assets[i].id;
      const FieldChecker asset = check.Element(field, i, id);
      if (id.empty()) {
        asset.Report("id", "is empty; it is required");
      } else if (const auto [first, added] = path_of_id.emplace(id, asset.path()); !added) {
        asset.Report("id", absl::StrCat("is ", Quoted(id), ", a duplicate of the id of ",
                                        first->second, "; ids must be unique"));
      }
      asset.CountAtMost("id", id.size(), kMostIdBytes, "bytes");
      validate(assets[i], problem.intervals(), asset);
    }
  };
  validate_all("thermal_units", problem.thermal_units, ValidateThermalUnit);
  validate_all("hydro_plants", problem.hydro_plants, ValidateHydroPlant);
  validate_all("renewables", problem.renewables, ValidateRenewable);
  validate_all("markets", problem.markets, ValidateMarket);
}

// The plants that a plant's discharge and its spill go to, or kNowhere.
using Outlets = std::array<int, 2>;
constexpr int kNowhere = -1;
constexpr std::array<const char*, 2> kOutletFields = {"downstream", "spillway.route.downstream"};

std::vector<Outlets> ResolveOutlets(const std::vector<HydroPlant>& plants,
                                    const FieldChecker& check) {
  std::unordered_map<std::string_view, int> index;
  for (int i = 0; i < plants.size(); ++i) index.emplace(plants[i].id, i);
  std::vector<Outlets> outlets(plants.size(), {kNowhere, kNowhere});
  for (int i = 0; i < plants.size(); ++i) {
    std::array<std::string_view, 2> targets = {plants[i].downstream};
    if (plants[i].spillway && plants[i].spillway->route) {
      targets[1] = plants[i].spillway->route->downstream;
    }
    for (int k = 0; k < targets.size(); ++k) {
      if (targets[k].empty()) continue;
      if (const auto found = index.find(targets[k]); found != index.end()) {
        outlets[i][k] = found->second;
        continue;
      }
      check.Element("hydro_plants", i, plants[i].id)
          .Report(kOutletFields[k], absl::StrCat("is ", Quoted(targets[k]),
                                                 "; must be the id of a hydro plant, or empty"));
    }
  }
  return outlets;
}

// One plant on the way down a river, and how many of its outlets have been followed.
struct RiverStep {
  int plant = 0;
  int followed = 0;
};

// "a -> b -> a", for a path whose last plant flows into the one at `start`.
std::string DescribeCircle(const std::vector<HydroPlant>& plants,
                           const std::vector<RiverStep>& path, int start) {
  constexpr int kMostNamed = 10;
  std::string circle;
  for (int k = start; k < path.size() && k < start + kMostNamed; ++k) {
    absl::StrAppend(&circle, Printable(plants[path[k].plant].id), " -> ");
  }
  if (path.size() > start + kMostNamed) circle += "... -> ";
  return circle + Printable(plants[path[start].plant].id);
}

void ValidateRivers(const std::vector<HydroPlant>& plants, const FieldChecker& check) {
  constexpr int kUnseen = -1;
  constexpr int kDone = -2;
  const std::vector<Outlets> outlets = ResolveOutlets(plants, check);
  std::vector<int> place_in_path(plants.size(), kUnseen);
  std::vector<RiverStep> path;
  const auto enter = [&](int plant) {
    place_in_path[plant] = path.size();
    path.push_back({plant});
  };
  for (int source = 0; source < plants.size(); ++source) {
    if (place_in_path[source] == kUnseen) enter(source);
    while (!path.empty()) {
      const int plant = path.back().plant;
      const int outlet = path.back().followed++;
      if (outlet == kOutletFields.size()) {
        place_in_path[plant] = kDone;
        path.pop_back();
        continue;
      }
      const int next = outlets[plant][outlet];
      if (next == kNowhere || place_in_path[next] == kDone) continue;
      if (place_in_path[next] == kUnseen) {
        enter(next);
        continue;
      }
      check.Element("hydro_plants", plant, plants[plant].id)
          .Report(
              kOutletFields[outlet],
              absl::StrCat("closes a circle, ", DescribeCircle(plants, path, place_in_path[next]),
                           "; water must not return to a plant that it has left"));
    }
  }
}

void ValidateLosses(const Problem& problem, const FieldChecker& check) {
  const Losses& losses = *problem.losses;
  std::unordered_set<std::string_view> known;
  for (const ThermalUnit& unit : problem.thermal_units) known.insert(unit.id);
  for (const HydroPlant& plant : problem.hydro_plants) known.insert(plant.id);
  const size_t count = losses.ids.size();
  if (!check.CountAtMost("ids", count, kMostThermalUnits + kMostHydroPlants, "ids")) return;
  std::unordered_set<std::string_view> listed;
  for (size_t k = 0; k < count; ++k) {
    const std::string& id = losses.ids[k];
    if (!known.contains(id)) {
      check.Element("ids", k).Report(
          "", absl::StrCat("is ", Quoted(id), "; must be the id of a thermal unit or hydro plant"));
    } else if (!listed.insert(id).second) {
      check.Element("ids", k).Report(
          "", absl::StrCat("is ", Quoted(id), " again; each id may be listed once"));
    }
  }
  if (losses.b.size() != count * count) {
    check.Report("b", absl::StrCat("has ", losses.b.size(), " values; needs ", count * count,
                                   ", a square matrix over the ", count, " ids"));
  }
  if (!losses.b0.empty() && losses.b0.size() != count) {
    check.Report("b0", absl::StrCat("has ", losses.b0.size(), " values; needs none, or ", count,
                                    " as ids has"));
  }
  check.Numbers("b", losses.b);
  check.Numbers("b0", losses.b0);
  check.Number("b00", losses.b00);
}

}  // namespace

void ValidateProblem(const Problem& problem, Faults& faults) {
  const FieldChecker check(faults, "");
  if (!ValidateSizes(problem, check)) return;
  check.CountAtMost("name", problem.name.size(), kMostNameBytes, "bytes");
  if (problem.demand_mw.empty()) check.Report("demand_mw", "is empty; needs a value per interval");
  check.Numbers("demand_mw", problem.demand_mw);
  check.SeriesOf("horizon.interval_minutes", problem.horizon.interval_minutes, problem.intervals(),
                 kShortestIntervalMinutes, kLongestIntervalMinutes);
  if (!problem.hydro_plants.empty() && problem.water_units == WaterUnits::kUnspecified) {
    check.Report("water_units",
                 "is not set; with hydro plants it must be WATER_UNITS_VOLUME_PER_HOUR or "
                 "WATER_UNITS_HM3_AND_M3_PER_S");
  }
  ValidateAssets(problem, check);
  ValidateRivers(problem.hydro_plants, check);
  if (problem.losses) ValidateLosses(problem, check.Child("losses"));
  check.Optional("emission_cap", problem.emission_cap, 0);
  check.Optional("unserved_energy_price", problem.unserved_energy_price, 0);
}

}  // namespace hydrosched

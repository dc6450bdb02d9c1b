#include "solver/hybrid/menu.h"

#include <algorithm>
#include <cmath>

namespace hydrosched {
namespace {

constexpr int kMostUnits = 12;
constexpr int kBeamWidth = 40;
constexpr int kDishes = 16;
constexpr int kLevelsPerUnit = 4;

struct Option {
  double mw = 0;
  double cost = 0;    // More than at the present output.
  double regret = 0;  // The same, less what the tariff pays.
};

struct Unit {
  int supplier = 0;
  double mw = 0;
  double gain = 1;
  double urgency = 0;  // Low for a unit that is worth moving.
  absl::InlinedVector<Option, kLevelsPerUnit> options;
};

struct Partial {
  int parent = -1;
  int unit = -1;
  double mw = 0;
  double cost = 0;
  double net_mw = 0;
  double score = 0;
};

std::vector<Unit> UnitsWorthMoving(const Fleet& fleet, const Operation& operation, int t,
                                   const NetEffect& effect, double price, Random& random) {
  const double jitter = 0.005 * fleet.steep_price() * fleet.step_mw() * fleet.system().hours[t];
  std::vector<Unit> units;
  for (const int s : fleet.movers()) {
    Unit unit{s, operation.power(s, t), effect.Gain(s)};
    Levels levels;
    fleet.AddRestingLevels(s, t, fleet.PowerOf(s).Room(operation.power[s], t), price * unit.gain,
                           levels);
    const double present = fleet.CostOf(s, t).At(unit.mw);
    for (const double mw : levels) {
      if (std::abs(mw - unit.mw) < 1e-5 * fleet.step_mw()) continue;
      const double cost = fleet.CostOf(s, t).At(mw) - present;
      unit.options.push_back({mw, cost, cost - price * unit.gain * (mw - unit.mw)});
    }
    if (unit.options.empty()) continue;
    std::sort(unit.options.begin(), unit.options.end(),
              [](const Option& a, const Option& b) { return a.regret < b.regret; });
    if (unit.options.size() > kLevelsPerUnit) unit.options.resize(kLevelsPerUnit);
    unit.urgency = unit.options[0].regret + jitter * random.Uniform();
    units.push_back(std::move(unit));
  }
  const int count = std::min<int>(units.size(), kMostUnits);
  std::partial_sort(units.begin(), units.begin() + count, units.end(),
                    [](const Unit& a, const Unit& b) { return a.urgency < b.urgency; });
  units.resize(count);
  return units;
}

// Keeps the best `width` of `beam`, and only the best of those with nearly the same output.
void Prune(const std::vector<Partial>& partials, double resolution_mw, int width,
           std::vector<int>& beam) {
  std::sort(beam.begin(), beam.end(),
            [&](int a, int b) { return partials[a].score < partials[b].score; });
  int kept = 0;
  for (int k = 0; k < beam.size() && kept < width; ++k) {
    const double net = partials[beam[k]].net_mw;
    const bool repeats = std::any_of(beam.begin(), beam.begin() + kept, [&](int other) {
      return std::abs(partials[other].net_mw - net) < resolution_mw;
    });
    if (!repeats) beam[kept++] = beam[k];
  }
  beam.resize(kept);
}

// Sums a dish's changes, with the losses between them.
void Price(const Fleet& fleet, const Operation& operation, int t, const NetEffect& effect,
           Dish& dish) {
  const System& system = fleet.system();
  dish.cost = dish.net_mw = dish.emission = 0;
  for (const auto [s, mw] : dish.settings) {
    const double before = operation.power(s, t);
    dish.cost += fleet.CostOf(s, t).At(mw) - fleet.CostOf(s, t).At(before);
    dish.net_mw += effect.Gain(s) * (mw - before);
    for (const Setting& other : dish.settings) {
      dish.net_mw -= effect.Coupling(s, other.supplier) * (mw - before) *
                     (other.mw - operation.power(other.supplier, t));
    }
    if (system.problem.emission_cap && system.suppliers[s].unit != nullptr) {
      const Emission& curve = system.suppliers[s].unit->emission;
      dish.emission += system.hours[t] * (EmissionRate(curve, mw) - EmissionRate(curve, before));
    }
  }
}

// The dish with one unit moved off its breakpoint, to where the tariff pays best for that, if that
// is better than leaving the difference to the rest of the system.
bool Balance(const Fleet& fleet, int t, std::span<const Unit> units, const Operation& operation,
             Tariff tariff, Dish& dish) {
  double best = 0;
  Setting choice;
  const double price = tariff.price - tariff.curvature * dish.net_mw;
  for (const Unit& unit : units) {
    double mw = unit.mw;
    for (const Setting& setting : dish.settings) {
      if (setting.supplier == unit.supplier) mw = setting.mw;
    }
    const SetPoint& power = fleet.PowerOf(unit.supplier);
    const double moved = mw - dish.net_mw / unit.gain;
    if (!power.Room(operation.power[unit.supplier], t).Holds(moved) ||
        power.zones.Prohibits(moved)) {
      continue;
    }
    const CostCurve& curve = fleet.CostOf(unit.supplier, t);
    const double change = curve.At(moved) - curve.At(mw) + price * dish.net_mw +
                          tariff.curvature * dish.net_mw * dish.net_mw / 2;
    if (change < best) {
      best = change;
      choice = {unit.supplier, moved};
    }
  }
  if (best == 0) return false;
  for (Setting& setting : dish.settings) {
    if (setting.supplier == choice.supplier) return setting = choice, true;
  }
  dish.settings.push_back(choice);
  return true;
}

}  // namespace

std::vector<Dish> MenuFor(const Fleet& fleet, const Operation& operation, int t, Tariff tariff,
                          Random& random) {
  const NetEffect effect(fleet.system(), operation, t);
  const std::vector<Unit> units =
      UnitsWorthMoving(fleet, operation, t, effect, tariff.price, random);
  // Later units, or one that takes up the difference, can still undo a move, so the tariff's
  // curvature counts only in part, and no more than leaving a breakpoint would cost.
  const double most_per_mw = fleet.steep_price() * fleet.system().hours[t] / 2;
  const auto score = [&](const Partial& partial, double share) {
    const double size = std::abs(partial.net_mw);
    return partial.cost - tariff.price * partial.net_mw +
           share * size * std::min(tariff.curvature * size / 2, most_per_mw);
  };
  std::vector<Partial> partials(1);
  std::vector<int> beam = {0};
  for (int u = 0; u < units.size(); ++u) {
    const Unit& unit = units[u];
    for (int k = 0, count = beam.size(); k < count; ++k) {
      for (const Option& option : unit.options) {
        const Partial& from = partials[beam[k]];
        beam.push_back(partials.size());
        partials.push_back({beam[k], u, option.mw, from.cost + option.cost,
                            from.net_mw + unit.gain * (option.mw - unit.mw)});
      }
    }
    const bool last = u + 1 == units.size();
    for (const int p : beam) partials[p].score = score(partials[p], last ? 0.7 : 0.1);
    Prune(partials, 2e-3 * fleet.step_mw(), last ? kDishes : kBeamWidth, beam);
  }

  std::vector<Dish> menu(1);
  for (const int last : beam) {
    Dish dish;
    for (int p = last; p > 0; p = partials[p].parent) {
      dish.settings.push_back({units[partials[p].unit].supplier, partials[p].mw});
    }
    if (dish.settings.empty()) continue;
    Price(fleet, operation, t, effect, dish);
    menu.push_back(dish);
    if (Balance(fleet, t, units, operation, tariff, dish)) {
      Price(fleet, operation, t, effect, dish);
      menu.push_back(std::move(dish));
    }
  }
  return menu;
}

}  // namespace hydrosched

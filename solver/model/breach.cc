#include "solver/model/breach.h"

#include <cmath>
#include <limits>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/substitute.h"
#include "solver/model/faults.h"

namespace hydrosched {
namespace {

enum class BreachSide { kBelow, kAbove, kEither };

// In `sentence`, $0 is the asset and $1 the size of the breach.
struct BreachWording {
  std::string_view constraint;
  BreachSide side;
  const char* sentence;
};

constexpr BreachWording kBreachWordings[] = {
    {"demand_mw", BreachSide::kBelow,
     "supply is $1 MW short of demand. Add supply, lower the demand or set unserved_energy_price."},
    {"demand_mw", BreachSide::kAbove,
     "supply is $1 MW more than demand. Take a unit offline, lower a minimum or add a market to "
     "sell to."},
    {"min_mw", BreachSide::kEither,
     "$0 is $1 MW below its lowest output. Raise its output, lower min_mw or take it offline."},
    {"max_mw", BreachSide::kEither,
     "$0 is $1 MW above its highest output. Lower its output or raise max_mw."},
    {"offline", BreachSide::kEither,
     "$0 is offline but is scheduled $1 away from 0. Stop it or shorten the outage."},
    {"ramp_up_mw_per_hour", BreachSide::kEither,
     "$0 rises $1 MW per hour faster than ramp_up_mw_per_hour. Start the rise earlier or widen "
     "the limit."},
    {"ramp_down_mw_per_hour", BreachSide::kEither,
     "$0 falls $1 MW per hour faster than ramp_down_mw_per_hour. Start the fall earlier or widen "
     "the limit."},
    {"prohibited_zones_mw", BreachSide::kEither,
     "$0 is $1 MW inside a prohibited zone. Move it to an end of the zone or narrow the zone."},
    {"min_discharge", BreachSide::kEither,
     "$0 discharges $1 less than min_discharge. Give it more water or lower the limit."},
    {"max_discharge", BreachSide::kEither,
     "$0 discharges $1 more than max_discharge. Spill or hold that water, or raise the limit."},
    {"discharge_ramp_per_hour", BreachSide::kEither,
     "the discharge of $0 changes $1 per hour faster than discharge_ramp_per_hour. Spread the "
     "change or widen the limit."},
    {"prohibited_discharges", BreachSide::kEither,
     "the discharge of $0 is $1 inside a prohibited band. Move it to an end of the band or narrow "
     "the band."},
    {"min_release", BreachSide::kEither,
     "$0 releases $1 less than min_release. Discharge or spill more, or lower the limit."},
    {"min_volume", BreachSide::kEither,
     "$0 is $1 below min_volume. Release less before then, check the inflow or lower the limit."},
    {"max_volume", BreachSide::kEither,
     "$0 is $1 above max_volume. Release more before then, let it spill more or raise the limit."},
    {"final_volume", BreachSide::kBelow,
     "$0 ends $1 below final_volume. Release less, or lower the target by that much."},
    {"final_volume", BreachSide::kAbove,
     "$0 ends $1 above final_volume. Release more, or raise the target by that much."},
    {"min_final_volume", BreachSide::kEither,
     "$0 ends $1 below min_final_volume. Release less, or lower the target by that much."},
    {"min_final_in_transit", BreachSide::kEither,
     "the water on its way from $0 is $1 less than min_final_in_transit. Release more in the last "
     "hours or lower the floor."},
    {"spillway", BreachSide::kAbove,
     "$0 spills $1 but has no spillway. Add a spillway, or discharge or hold that water."},
    {"spillway", BreachSide::kBelow, "the spill of $0 is $1 below 0. Make it 0 or more."},
    {"max_flow", BreachSide::kEither,
     "$0 spills $1 more than its spillway's max_flow. Start spilling earlier or raise the limit."},
    {"available_mw", BreachSide::kAbove,
     "$0 gives $1 MW more than available_mw. Lower its output or update the forecast."},
    {"available_mw", BreachSide::kBelow, "the output of $0 is $1 MW below 0. Make it 0 or more."},
    {"must_take", BreachSide::kEither,
     "$0 is curtailed by $1 MW but is must_take. Make room for that power or clear must_take."},
    {"max_buy_mw", BreachSide::kEither,
     "$1 MW more than max_buy_mw is bought from $0. Buy less or raise the limit."},
    {"max_sell_mw", BreachSide::kEither,
     "$1 MW more than max_sell_mw is sold to $0. Sell less or raise the limit."},
    {"unserved_energy_price", BreachSide::kAbove,
     "$1 MW more is left unserved than may be. Only demand may go unserved, and only with an "
     "unserved_energy_price."},
    {"unserved_energy_price", BreachSide::kBelow,
     "unserved_mw is $1 MW below 0. Make it 0 or more."},
    {"emission_cap", BreachSide::kEither,
     "emission is $1 above emission_cap. Add cleaner supply or raise the cap by that much."},
};

const char* BreachSentence(std::string_view constraint, double amount) {
  const BreachSide side = amount < 0 ? BreachSide::kBelow : BreachSide::kAbove;
  for (const BreachWording& wording : kBreachWordings) {
    if (wording.constraint == constraint &&
        (wording.side == side || wording.side == BreachSide::kEither)) {
      return wording.sentence;
    }
  }
  return "$0 misses $2 by $1.";
}

}  // namespace

Violation DescribeBreach(std::string constraint, std::string id, int interval, double amount) {
  std::string message =
      interval == 0 ? "Over the horizon, " : absl::StrCat("In interval ", interval, ", ");
  const std::string asset = id.empty() ? "the system" : Printable(id);
  if (std::isfinite(amount)) {
    absl::SubstituteAndAppend(&message, BreachSentence(constraint, amount), asset,
                              absl::StrFormat("%.7g", std::abs(amount)), constraint);
  } else {
    absl::StrAppend(&message, "the value that ", constraint, " limits for ", asset,
                    " is not a finite number. Check the schedule's values.");
    amount = (amount < 0 ? -1 : 1) * std::numeric_limits<double>::max();
  }
  return {std::move(constraint), std::move(id), interval, amount, std::move(message)};
}

}  // namespace hydrosched

#include "client/input/series/series_field.h"

#include <vector>

#include "absl/strings/str_cat.h"
#include "client/input/field_names.h"
#include "client/text/suggestion.h"
#include "client/text/unicode.h"

namespace hydrosched::client {

absl::StatusOr<SeriesField> SeriesField::Find(const std::string& name, v1::Problem& problem) {
  if (NameKey(name) == "demandmw") {
    return SeriesField("demand_mw", Quantity::kPower, problem.mutable_demand_mw());
  }
  const size_t dot = name.rfind('.');
  std::vector<std::string> known = {"demand_mw"};
  std::optional<SeriesField> found;
  // Protobuf hands out a repeated field without changing the message.
  const auto offer = [&](const char* list, int index, const std::string& id, const char* field,
                         Quantity quantity, google::protobuf::RepeatedField<double>* values) {
    known.push_back(absl::StrCat(id, ".", field));
    if (dot != std::string::npos && name.substr(0, dot) == id &&
        NameKey(name.substr(dot + 1)) == NameKey(field)) {
      found = SeriesField(absl::StrCat(list, "[", index, "].", field), quantity, values);
    }
  };
  const Quantity flow = problem.water_units() == v1::WATER_UNITS_VOLUME_PER_HOUR
                            ? Quantity::kUnknown
                            : Quantity::kFlow;
  for (int i = 0; i < problem.hydro_plants_size(); ++i) {
    v1::HydroPlant& plant = *problem.mutable_hydro_plants(i);
    offer("hydro_plants", i, plant.id(), "inflow", flow, plant.mutable_inflow());
  }
  for (int i = 0; i < problem.renewables_size(); ++i) {
    v1::Renewable& source = *problem.mutable_renewables(i);
    offer("renewables", i, source.id(), "available_mw", Quantity::kPower,
          source.mutable_available_mw());
  }
  for (int i = 0; i < problem.markets_size(); ++i) {
    v1::Market& market = *problem.mutable_markets(i);
    offer("markets", i, market.id(), "price", Quantity::kPrice, market.mutable_price());
    offer("markets", i, market.id(), "max_buy_mw", Quantity::kPower, market.mutable_max_buy_mw());
    offer("markets", i, market.id(), "max_sell_mw", Quantity::kPower, market.mutable_max_sell_mw());
  }
  if (found) return *found;
  return absl::InvalidArgumentError(absl::StrCat("--series: the problem has no series ",
                                                 Quoted(name), "; ", Suggestion(name, known)));
}

absl::Status SeriesField::Accepts(const Series& series, const TextFile& file) const {
  const Quantity given = RateOf(series.quantity);
  if (given == Quantity::kUnknown || given == quantity_) return absl::OkStatus();
  return file.Error(
      absl::StrCat(Quoted(series.heading), " is in ", series.written_unit, ", which ",
                   given == Quantity::kFlow && quantity_ == Quantity::kUnknown
                       ? "cannot be turned into the problem's own volume unit; set water_units to "
                         "hm3_and_m3_per_s"
                       : absl::StrCat("does not suit ", path_, "; choose another column"),
                   ", or give --unit none to take the numbers as they are"));
}

}  // namespace hydrosched::client

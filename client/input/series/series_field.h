// The field of a problem that "demand_mw" or "ID.FIELD" names.

#ifndef HYDROSCHED_CLIENT_INPUT_SERIES_SERIES_FIELD_H_
#define HYDROSCHED_CLIENT_INPUT_SERIES_SERIES_FIELD_H_

#include <string>

#include "absl/status/statusor.h"
#include "client/input/series/series.h"
#include "hydrosched/v1/problem.pb.h"

namespace hydrosched::client {

class SeriesField {
 public:
  // Points into the problem.
  static absl::StatusOr<SeriesField> Find(const std::string& name, v1::Problem& problem);

  // Such as "hydro_plants[2].inflow".
  const std::string& path() const { return path_; }
  bool is_demand() const { return path_ == "demand_mw"; }

  // Refuses a series of another quantity, such as prices for a demand.
  absl::Status Accepts(const Series& series, const TextFile& file) const;
  void Set(const std::vector<double>& values) const {
    values_->Assign(values.begin(), values.end());
  }

 private:
  SeriesField(std::string path, Quantity quantity, google::protobuf::RepeatedField<double>* values)
      : path_(std::move(path)), quantity_(quantity), values_(values) {}

  std::string path_;
  // kUnknown for a flow in the problem's own volume unit.
  Quantity quantity_;
  google::protobuf::RepeatedField<double>* values_;
};

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_INPUT_SERIES_SERIES_FIELD_H_

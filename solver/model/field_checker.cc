#include "solver/model/field_checker.h"

#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace hydrosched {

std::string ShowNumber(double value) {
  if (std::isnan(value)) return "NaN";
  if (std::isinf(value)) return value < 0 ? "-infinity" : "infinity";
  return absl::StrFormat("%.12g", value);
}

FieldChecker::FieldChecker(Faults& faults, std::string path, std::string_view id)
    : faults_(faults), path_(std::move(path)), id_(id) {}

std::string FieldChecker::PathOf(std::string_view field) const {
  std::string path = path_;
  if (!path.empty() && !field.empty()) path += '.';
  return path.append(field);
}

FieldChecker FieldChecker::Child(std::string_view field) const {
  return {faults_, PathOf(field), id_};
}

FieldChecker FieldChecker::Element(std::string_view field, int64_t index,
                                   std::string_view id) const {
  return {faults_, absl::StrCat(PathOf(field), "[", index, "]"), id.empty() ? id_ : id};
}

void FieldChecker::Report(std::string_view field, std::string description) const {
  if (faults_.full()) return faults_.Add({});
  const bool too_long = id_.size() > kMostIdBytes;
  faults_.Add(
      {PathOf(field), too_long ? Printable(id_) : std::string(id_), std::move(description)});
}

bool FieldChecker::Number(std::string_view field, double value, double least, double most) const {
  if (value >= least && value <= most) return true;
  std::string rule = "a finite number";
  if (std::isfinite(value)) {
    rule = value < least ? "at least " + ShowNumber(least) : "at most " + ShowNumber(most);
  }
  Report(field, absl::StrCat("is ", ShowNumber(value), "; must be ", rule));
  return false;
}

bool FieldChecker::Optional(std::string_view field, const std::optional<double>& value,
                            double least, double most) const {
  return !value || Number(field, *value, least, most);
}

bool FieldChecker::Required(std::string_view field, const std::optional<double>& value,
                            double least) const {
  if (!value) Report(field, "is not set; it is required");
  return value && Number(field, *value, least);
}

bool FieldChecker::Numbers(std::string_view field, std::span<const double> values, double least,
                           double most) const {
  bool passed = true;
  for (size_t k = 0; k < values.size(); ++k) {
    if (values[k] >= least && values[k] <= most) continue;
    passed = false;
    if (faults_.full()) {
      faults_.Add({});
    } else {
      Element(field, k).Number("", values[k], least, most);
    }
  }
  return passed;
}

bool FieldChecker::SeriesOf(std::string_view field, std::span<const double> values, int intervals,
                            double least, double most) const {
  const bool fits = values.size() <= 1 || intervals == 0 || values.size() == intervals;
  if (!fits) {
    Report(field, absl::StrCat("has ", values.size(), " values; needs 1",
                               intervals == 1 ? "" : absl::StrCat(", or ", intervals),
                               " as demand_mw has"));
  }
  return Numbers(field, values, least, most) && fits;
}

bool FieldChecker::Ordered(std::string_view low_field, std::optional<double> low,
                           std::string_view high_field, std::optional<double> high) const {
  if (!low || !high || !std::isfinite(*low) || !std::isfinite(*high) || *low <= *high) return true;
  Report(low_field, absl::StrCat("is ", ShowNumber(*low), "; must not be above ",
                                 std::string(high_field), ", which is ", ShowNumber(*high)));
  return false;
}

bool FieldChecker::CountAtMost(std::string_view field, int64_t count, int64_t most,
                               std::string_view things) const {
  if (count <= most) return true;
  Report(field, absl::StrCat("has ", count, " ", std::string(things), "; the limit is ", most));
  return false;
}

}  // namespace hydrosched

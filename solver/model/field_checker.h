// The rules that many fields share, and their wording.

#ifndef HYDROSCHED_SOLVER_MODEL_FIELD_CHECKER_H_
#define HYDROSCHED_SOLVER_MODEL_FIELD_CHECKER_H_

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "solver/model/faults.h"
#include "solver/model/size_limits.h"

namespace hydrosched {

// A number as a message shows it.
std::string ShowNumber(double value);

// Checks the fields of one message. Each check returns whether it passed.
class FieldChecker {
 public:
  // As the least value: any sign will do.
  static constexpr double kAnySign = -kLargestMagnitude;

  FieldChecker(Faults& faults, std::string path, std::string_view id = {});

  // The checker of a message within this one. `id` names an asset.
  FieldChecker Child(std::string_view field) const;
  FieldChecker Element(std::string_view field, int64_t index, std::string_view id = {}) const;

  const std::string& path() const { return path_; }
  int64_t fault_count() const { return faults_.count(); }

  // An empty `field` blames the message itself.
  void Report(std::string_view field, std::string description) const;

  bool Number(std::string_view field, double value, double least = kAnySign,
              double most = kLargestMagnitude) const;
  bool Optional(std::string_view field, const std::optional<double>& value, double least = kAnySign,
                double most = kLargestMagnitude) const;
  bool Required(std::string_view field, const std::optional<double>& value,
                double least = kAnySign) const;
  bool Numbers(std::string_view field, std::span<const double> values, double least = kAnySign,
               double most = kLargestMagnitude) const;
  // No value, one, or one per interval. With no intervals, the length is not judged.
  bool SeriesOf(std::string_view field, std::span<const double> values, int intervals,
                double least = kAnySign, double most = kLargestMagnitude) const;
  // Passes if either is missing or not a number.
  bool Ordered(std::string_view low_field, std::optional<double> low, std::string_view high_field,
               std::optional<double> high) const;
  bool CountAtMost(std::string_view field, int64_t count, int64_t most,
                   std::string_view things) const;

 private:
  std::string PathOf(std::string_view field) const;

  Faults& faults_;
  std::string path_;
  std::string_view id_;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_MODEL_FIELD_CHECKER_H_

// A region of a system as a Program, and the way back from its solution.

#ifndef HYDROSCHED_SOLVER_CONVEX_FORMULATION_H_
#define HYDROSCHED_SOLVER_CONVEX_FORMULATION_H_

#include <span>
#include <string>
#include <vector>

#include "solver/convex/operation.h"
#include "solver/convex/program.h"
#include "solver/convex/region.h"
#include "solver/convex/system.h"
#include "solver/search/workers.h"

namespace hydrosched {

class Formulation {
 public:
  // If the workers say stop, the program is left unfinished, and the core will not solve it.
  Formulation(const System& system, const Region& region, Workers& workers);

  const Program& program() const { return program_; }
  // By interval. Each holds supply less losses.
  const std::vector<int>& balance_rows() const { return balance_rows_; }

  // `multipliers` may be empty.
  Operation Read(std::span<const double> x, std::span<const double> multipliers) const;
  // The soft constraints that `x` breaches by more than their allowances.
  std::vector<Violation> Breaches(std::span<const double> x) const;
  // What the outside source supplies.
  double OutsideMw(std::span<const double> x, int t) const { return outside_[t].At(x); }

 private:
  // How much dearer a diagnosis finds the breach of a limit than that of a target.
  static constexpr double kLimitWeight = 1000;

  // A constraint that may be breached.
  struct Soft {
    const char* constraint = "";
    const std::string* id = nullptr;
    int interval = 0;         // From 1.
    double weight = 0;        // MWh that one unit of breach counts as.
    double below_factor = 1;  // How much more a breach of the lower limit counts.
    double scale = 1;         // From the row's unit to the Violation's.
    double allowance = 0;
    Affine amount;
  };

  // Lets `row` exceed its range by up to `most`, or fall below it if that is negative.
  void Soften(int row, double most, Soft soft);
  // Requires `value` to be within `allowed`. If `soft` is not null, breaches go by the two names.
  void Limit(const Affine& value, Range allowed, double allowance, const Soft* soft,
             const char* lower_name, const char* upper_name);
  void AddRamps(const SetPoint& point, std::span<const Affine> values, const std::string& id,
                double mwh_per_unit, const char* down_name, const char* up_name);

  void AddSupplier(int s);
  void AddBalance(int t);
  void SoftenCaps();

  // In formulation_rivers.cc.
  void AddPlant(int i);
  Affine AddVolume(int i, int t);
  void AddProduction(int i, int t, const Affine& head);
  void AddEndConditions(int i, const Affine& volume);
  void AddReaches();
  void SoftenWaterBalances();
  double MwhPerVolume(const Plant& plant) const;
  double DrainingFactor() const;

  const System& system_;
  const Region& region_;
  Program program_;
  Grid<Affine> power_, discharge_, spill_, head_, output_;
  std::vector<Affine> losses_, outside_;
  Affine water_cost_;
  std::vector<int> balance_rows_;
  Grid<int> water_rows_;
  int emission_row_ = -1;
  int unserved_row_ = -1;
  std::vector<Soft> softs_;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_CONVEX_FORMULATION_H_

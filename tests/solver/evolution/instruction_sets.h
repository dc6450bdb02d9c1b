// Runs a suite on every instruction set that this processor has. Each draws other random numbers.

#ifndef HYDROSCHED_TESTS_SOLVER_EVOLUTION_INSTRUCTION_SETS_H_
#define HYDROSCHED_TESTS_SOLVER_EVOLUTION_INSTRUCTION_SETS_H_

#include <cstdint>
#include <string>

#include "gtest/gtest.h"
#include "hwy/targets.h"

namespace hydrosched {

class OnEachInstructionSet : public testing::TestWithParam<int64_t> {
 public:
  static auto All() { return testing::ValuesIn(hwy::SupportedAndGeneratedTargets()); }
  static std::string Name(const testing::TestParamInfo<int64_t>& target) {
    return hwy::TargetName(target.param);
  }

 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }
};

}  // namespace hydrosched

#endif  // HYDROSCHED_TESTS_SOLVER_EVOLUTION_INSTRUCTION_SETS_H_

#include "server/jobs/machine.h"

#include <gtest/gtest.h>

#include <fstream>
#include <string>

#include "tests/server/support.h"

namespace hydrosched {
namespace {

class Cgroup : public testing::Test {
 protected:
  void Write(const std::string& name, const std::string& text) {
    std::filesystem::create_directories((root_.path / name).parent_path());
    std::ofstream(root_.path / name) << text << '\n';
  }

  TemporaryFolder root_;
};

TEST_F(Cgroup, TheTightestLimitOfTheGroupAndItsAncestorsHolds) {
  Write("proc/self/cgroup", "0::/pod/container");
  Write("sys/fs/cgroup/pod/cpu.max", "150000 100000");
  Write("sys/fs/cgroup/pod/memory.max", "max");
  Write("sys/fs/cgroup/pod/container/cpu.max", "400000 100000");
  Write("sys/fs/cgroup/pod/container/memory.max", "1073741824");
  EXPECT_EQ(CgroupCores(root_.path), 1.5);
  EXPECT_EQ(CgroupMemoryBytes(root_.path), 1 << 30);
}

TEST_F(Cgroup, AContainerOfVersionOneHasItsGroupAtTheTop) {
  Write("proc/self/cgroup", "5:memory:/docker/abc\n4:cpu,cpuacct:/docker/abc");
  Write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000");
  Write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000");
  Write("sys/fs/cgroup/memory/memory.limit_in_bytes", "4096");
  EXPECT_EQ(CgroupCores(root_.path), 0.5);
  EXPECT_EQ(CgroupMemoryBytes(root_.path), 4096);
}

TEST_F(Cgroup, MaxAndMinusOneAreNoLimits) {
  EXPECT_EQ(CgroupCores(root_.path), std::nullopt);
  Write("proc/self/cgroup", "4:cpu:/\n0::/");
  Write("sys/fs/cgroup/cpu.max", "max 100000");
  Write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1");
  Write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000");
  EXPECT_EQ(CgroupCores(root_.path), std::nullopt);
}

}  // namespace
}  // namespace hydrosched

#include "server/jobs/machine.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

#include "absl/strings/str_split.h"

namespace hydrosched {
namespace {

namespace fs = std::filesystem;

// The group's folder and all above it. In a container the group may itself be mounted at the top.
std::vector<fs::path> CgroupFolders(const fs::path& root, const std::string& controller) {
  std::vector<fs::path> folders;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::vector<std::string> fields = absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (fields.size() < 3) continue;
    const std::vector<std::string> controllers = absl::StrSplit(fields[1], ',');
    const bool is_unified = fields[1].empty();
    if (!is_unified && std::count(controllers.begin(), controllers.end(), controller) == 0)
      continue;
    folders.push_back(root / "sys/fs/cgroup" / (is_unified ? "" : controller));
    for (const fs::path& name : fs::path(fields[2]).relative_path()) {
      folders.push_back(folders.back() / name);
    }
  }
  return folders;
}

// Stops at the first word that is no number, such as "max".
std::vector<double> NumbersIn(std::initializer_list<fs::path> files) {
  std::vector<double> numbers;
  for (const fs::path& file : files) {
    std::ifstream in(file);
    for (double number = 0; in >> number;) numbers.push_back(number);
  }
  return numbers;
}

void Tighten(std::optional<double>& limit, double value) {
  if (value > 0) limit = std::min(limit.value_or(value), value);
}

}  // namespace

std::optional<double> CgroupCores(const fs::path& root) {
  std::optional<double> cores;
  for (const fs::path& folder : CgroupFolders(root, "cpu")) {
    const std::vector<double> quota_and_period =
        NumbersIn({folder / "cpu.max", folder / "cpu.cfs_quota_us", folder / "cpu.cfs_period_us"});
    if (quota_and_period.size() == 2) Tighten(cores, quota_and_period[0] / quota_and_period[1]);
  }
  return cores;
}

std::optional<double> CgroupMemoryBytes(const fs::path& root) {
  std::optional<double> bytes;
  for (const fs::path& folder : CgroupFolders(root, "memory")) {
    for (const double limit :
         NumbersIn({folder / "memory.max", folder / "memory.limit_in_bytes"})) {
      Tighten(bytes, limit);
    }
  }
  return bytes;
}

int UsableCores() {
  cpu_set_t allowed;
  const double cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                           ? CPU_COUNT(&allowed)
                           : std::thread::hardware_concurrency();
  return std::max(1,
                  static_cast<int>(std::min(cores, std::ceil(CgroupCores("/").value_or(cores)))));
}

int64_t UsableMemoryBytes() {
  const double physical = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  return static_cast<int64_t>(std::min(physical, CgroupMemoryBytes("/").value_or(physical)));
}

}  // namespace hydrosched

// What this process may use of the machine.

#ifndef HYDROSCHED_SERVER_JOBS_MACHINE_H_
#define HYDROSCHED_SERVER_JOBS_MACHINE_H_

#include <cstdint>
#include <filesystem>
#include <optional>

namespace hydrosched {

// The CPU affinity, cut down to the container's CPU quota. At least 1.
int UsableCores();
// The physical memory, cut down to the container's limit.
int64_t UsableMemoryBytes();

// The tightest limits on the process's control group, of version 1 or 2, and on its ancestors.
// `root` stands for "/".
std::optional<double> CgroupCores(const std::filesystem::path& root);
std::optional<double> CgroupMemoryBytes(const std::filesystem::path& root);

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_JOBS_MACHINE_H_

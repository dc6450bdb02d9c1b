#include "server/jobs/admission.h"

#include <algorithm>

namespace hydrosched {

Admission Admit(const JobRecord& job, std::span<const RunningJob> running, const Pool::Load& load,
                const JobSettings& settings) {
  if (running.empty()) return Admission::kStart;
  const auto any = [running](auto is) { return std::any_of(running.begin(), running.end(), is); };
  if (load.settling || running.size() >= settings.most_running + kPrioritySlots ||
      job.crashes >= kCrashesOfASuspect ||
      any([](const RunningJob& other) { return other.crashes >= kCrashesOfASuspect; })) {
    return Admission::kWaitForCores;
  }
  const int64_t reserved = ReservedBytes(running);
  if (job.spec.memory_bytes > kSmallJobBytes && reserved > 0 &&
      job.spec.memory_bytes > settings.memory_budget_bytes - reserved) {
    return Admission::kWaitForMemory;
  }

  const bool has_slot = running.size() < settings.most_running;
  if (has_slot && load.has_idle_core) return Admission::kStart;
  if (!load.priority_to_match) return Admission::kWaitForCores;
  if (job.spec.priority > *load.priority_to_match) return Admission::kShareCores;
  const bool all_are_long = !any([](const RunningJob& other) { return other.age < kLongJob; });
  return has_slot && all_are_long && job.spec.priority == *load.priority_to_match
             ? Admission::kShareCores
             : Admission::kWaitForCores;
}

int64_t ReservedBytes(std::span<const RunningJob> running) {
  int64_t bytes = 0;
  for (const RunningJob& job : running) {
    if (job.memory_bytes > kSmallJobBytes) bytes += job.memory_bytes;
  }
  return bytes;
}

}  // namespace hydrosched

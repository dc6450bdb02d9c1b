// Counts what the program takes from operator new, and what glibc's heap holds.

#ifndef HYDROSCHED_BENCH_PUBLISHED_HEAP_METER_H_
#define HYDROSCHED_BENCH_PUBLISHED_HEAP_METER_H_

#include <cstdint>

namespace hydrosched::bench {

int64_t AllocationsSoFar();
int64_t HeapBytesInUse();

}  // namespace hydrosched::bench

#endif  // HYDROSCHED_BENCH_PUBLISHED_HEAP_METER_H_

// A store that ends with its process.

#ifndef HYDROSCHED_SERVER_STORE_MEMORY_STORE_H_
#define HYDROSCHED_SERVER_STORE_MEMORY_STORE_H_

#include <memory>

#include "server/store/job_store.h"

namespace hydrosched {

std::unique_ptr<JobStore> NewMemoryStore();

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_STORE_MEMORY_STORE_H_

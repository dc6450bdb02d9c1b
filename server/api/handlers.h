// What each RPC does with its request. Handlers only translate.

#ifndef HYDROSCHED_SERVER_API_HANDLERS_H_
#define HYDROSCHED_SERVER_API_HANDLERS_H_

#include <string>

#include "server/api/call.h"
#include "server/jobs/job_queue.h"

namespace hydrosched {

struct Handler {
  // Ends the call or gives it a source of replies. May wait for the store.
  void (*handle)(Call& call, JobQueue& queue);
  // Its request may be large, and take long to check.
  bool takes_problem;
};

// `method` is the name of an RPC of the Scheduler service.
const Handler& HandlerOf(const std::string& method);

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_API_HANDLERS_H_

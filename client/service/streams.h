// The streaming calls, followed to their end with a progress bar, across broken connections.

#ifndef HYDROSCHED_CLIENT_SERVICE_STREAMS_H_
#define HYDROSCHED_CLIENT_SERVICE_STREAMS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/output/convergence.h"
#include "client/service/connection.h"

namespace hydrosched::client {

struct FollowedJob {
  v1::Solution solution;
  Convergence convergence;
};

// Ctrl-C cancels the job, which still returns its best schedule so far. With a remote service the
// request needs a request_id, so that sending it again joins the same job.
absl::StatusOr<FollowedJob> FollowSolve(const Connection& connection,
                                        const v1::SolveScheduleRequest& request);

// Ctrl-C leaves the job running.
absl::StatusOr<FollowedJob> FollowJob(const Connection& connection, const std::string& id);

// The work belongs to the call, so after a break it starts again.
absl::StatusOr<v1::Frontier> FollowFrontier(const Connection& connection,
                                            const v1::TraceFrontierRequest& request);

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_SERVICE_STREAMS_H_

// What a call that waits for a job sends, and when.

#ifndef HYDROSCHED_SERVER_API_JOB_STREAMS_H_
#define HYDROSCHED_SERVER_API_JOB_STREAMS_H_

#include <memory>

#include "server/api/call.h"
#include "server/jobs/job_queue.h"

namespace hydrosched {

// The events of SolveSchedule and WatchJob.
std::unique_ptr<ReplySource> JobEvents(JobQueue::Ticket ticket);

// The events of TraceFrontier.
std::unique_ptr<ReplySource> FrontierEvents(JobQueue::Ticket ticket);

// The answer of CancelJob: the job once it has stopped, or as it is after a few seconds.
std::unique_ptr<ReplySource> StoppedJob(JobQueue::Ticket ticket);

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_API_JOB_STREAMS_H_

hydrosched_library(hydrosched_jobs
  SOURCES admission.cc attempt.cc board.cc job_queue.cc keeper.cc machine.cc pool.cc runner.cc
          threads.cc topic.cc
  PUBLIC hydrosched_store)

# For scripts/check-protos.
version: v2
modules:
  - path: proto
lint:
  use: [STANDARD, COMMENTS]
  # Google's error types keep Google's package name, or no client could decode them.
  ignore: [proto/google]
  except:
    # Callers already dial hydrosched.v1.Scheduler.
    - SERVICE_SUFFIX
    # The job calls return the Job itself, as Google's API guide has it, and WatchJob streams the
    # events of SolveSchedule, so that one piece of code reads both.
    - RPC_RESPONSE_STANDARD_NAME
    - RPC_REQUEST_RESPONSE_UNIQUE
breaking:
  use: [FILE]

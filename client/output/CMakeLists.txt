hydrosched_library(hydrosched_client_output
  SOURCES
    csv.cc escaping.cc json.cc output_file.cc progress_bar.cc results_text.cc schedule_tables.cc
    schedule_view.cc summary.cc table.cc terminal.cc timeline.cc
  PUBLIC hydrosched_client_text hydrosched_messages
  PRECOMPILE <hydrosched/v1/scheduler.pb.h> <absl/strings/str_cat.h> <absl/time/time.h>)

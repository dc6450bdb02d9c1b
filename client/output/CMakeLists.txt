hydrosched_library(hydrosched_client_output
  SOURCES
    csv.cc escaping.cc json.cc output_file.cc progress_bar.cc results_text.cc schedule_tables.cc
    schedule_view.cc summary.cc table.cc terminal.cc timeline.cc report/chart_data.cc
    report/report.cc
  PUBLIC hydrosched_client_text hydrosched_messages
  PRECOMPILE <hydrosched/v1/scheduler.pb.h> <absl/strings/str_cat.h> <absl/time/time.h>)
hydrosched_embed_text(hydrosched_client_output kPageCss report/page.css)
hydrosched_embed_text(hydrosched_client_output kChartJs report/chart.js)
hydrosched_embed_text(hydrosched_client_output kPageJs report/page.js)

#include "client/commands/request_input.h"

#include <random>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "client/commands/series_flags.h"
#include "client/input/field_names.h"
#include "client/input/scalars.h"
#include "client/output/terminal.h"
#include "client/text/status_macros.h"

namespace hydrosched::client {
namespace {

// Empty if no flag sets the field.
std::string FlagOfField(absl::string_view path) {
  using Group = absl::Span<const RequestFlag>;
  for (const Group group :
       {Group(kObjectiveFlags), Group(kSearchFlags), Group(kJobFlags), Group(kFrontierFlags)}) {
    for (const RequestFlag& flag : group) {
      if (path.substr(0, path.find('[')) == flag.path) return flag.name;
    }
  }
  return "";
}

absl::Status SetField(absl::string_view path, std::string value,
                      google::protobuf::Message& message) {
  const std::pair<absl::string_view, absl::string_view> steps = absl::StrSplit(path, '.');
  const google::protobuf::FieldDescriptor& field =
      *FindField(*message.GetDescriptor(), steps.first);
  if (!steps.second.empty()) return SetField(steps.second, value, MutableChild(field, message));
  if (steps.first == "time_limit" && value.find_first_not_of("0123456789.") == std::string::npos) {
    value += "s";
  }
  return ReadScalar(value, field, message);
}

std::string NewRequestId() {
  std::random_device random;
  std::string id = "cli-";
  for (int word = 0; word < 4; ++word) absl::StrAppend(&id, absl::Hex(random(), absl::kZeroPad8));
  return id;
}

}  // namespace

absl::StatusOr<MessageFile> RequestInput::ParseFile(const std::string& path) const {
  ASSIGN_OR_RETURN(const TextFile file, ReadTextFile(path, flags_.encoding));
  PrintWarning(file.warning);
  return MessageFile::Parse(file);
}

absl::StatusOr<v1::Problem> RequestInput::ReadProblem() {
  ASSIGN_OR_RETURN(problem_file_, ParseFile(flags_.problem_path));
  ASSIGN_OR_RETURN(v1::Problem problem, problem_file_->ReadProblem());
  ASSIGN_OR_RETURN(const std::vector<SeriesSource> sources, SeriesSourcesOf(flags_));
  ASSIGN_OR_RETURN(Attached attached, AttachSeries(sources, problem));
  for (const std::string& warning : attached.warnings) PrintWarning(warning);
  series_files_ = std::move(attached.files);
  return problem;
}

absl::StatusOr<v1::Schedule> RequestInput::ReadSchedule(const std::string& path) {
  if (path == "-" && flags_.problem_path == "-") {
    return absl::InvalidArgumentError("only one file can come from standard input");
  }
  ASSIGN_OR_RETURN(schedule_file_, ParseFile(path));
  return schedule_file_->ReadSchedule();
}

absl::Status RequestInput::ApplyFlags(google::protobuf::Message& request) const {
  std::string faults;
  for (const auto& [path, value] : flags_.request_fields) {
    const absl::Status status = SetField(path, value, request);
    if (status.ok()) continue;
    absl::StrAppend(&faults, faults.empty() ? "" : "\n", FlagOfField(path), ": ", status.message());
  }
  return faults.empty() ? absl::OkStatus() : absl::InvalidArgumentError(faults);
}

absl::StatusOr<v1::SolveScheduleRequest> RequestInput::ReadSolveRequest() {
  v1::SolveScheduleRequest request;
  RETURN_IF_ERROR(ApplyFlags(request));
  ASSIGN_OR_RETURN(*request.mutable_problem(), ReadProblem());
  if (!flags_.start_from_path.empty()) {
    ASSIGN_OR_RETURN(*request.mutable_options()->mutable_initial_schedule(),
                     ReadSchedule(flags_.start_from_path));
  }
  if (request.request_id().empty() && !flags_.connection.server.empty()) {
    request.set_request_id(NewRequestId());
  }
  return request;
}

absl::StatusOr<Connection> RequestInput::Connect() const {
  ConnectionOptions options = flags_.connection;
  options.locate = [this](const std::string& path) { return Locate(path); };
  return Connection::Open(options);
}

std::string RequestInput::Locate(const std::string& path) const {
  absl::string_view rest = path;
  if (absl::ConsumePrefix(&rest, "schedule") ||
      absl::ConsumePrefix(&rest, "options.initial_schedule")) {
    return schedule_file_ ? schedule_file_->Locate(rest) : "";
  }
  if (std::string flag = FlagOfField(path); !flag.empty()) return flag;
  if (absl::StartsWith(path, "options") || absl::StartsWith(path, "objective")) return "";
  for (const auto& [field, file] : series_files_) {
    if (absl::StartsWith(path, field)) return file;
  }
  return problem_file_ ? problem_file_->Locate(path) : "";
}

}  // namespace hydrosched::client

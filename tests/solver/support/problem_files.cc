#include "tests/solver/support/problem_files.h"

#include <fstream>
#include <sstream>
#include <stdexcept>

#include "google/protobuf/util/json_util.h"
#include "server/api/convert.h"

namespace hydrosched {
namespace {

template <typename Message>
Message MessageFromJson(const std::string& json) {
  Message message;
  const auto status = google::protobuf::util::JsonStringToMessage(json, &message);
  if (!status.ok()) throw std::invalid_argument(status.ToString());
  return message;
}

}  // namespace

Problem ParseProblem(const std::string& json) {
  Faults faults;
  Problem problem = FromProto(MessageFromJson<v1::Problem>(json), faults);
  if (!faults.empty()) throw std::invalid_argument(faults.ToStatus().ToString());
  return problem;
}

Schedule ParseSchedule(const std::string& json) {
  return FromProto(MessageFromJson<v1::Schedule>(json));
}

Problem LoadProblem(const std::string& path) {
  const std::ifstream file(path);
  if (!file) throw std::invalid_argument("cannot read " + path + "; run from the source root");
  std::ostringstream json;
  json << file.rdbuf();
  return ParseProblem(json.str());
}

}  // namespace hydrosched

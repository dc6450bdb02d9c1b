// Results for programs.

#ifndef HYDROSCHED_CLIENT_OUTPUT_JSON_H_
#define HYDROSCHED_CLIENT_OUTPUT_JSON_H_

#include <string>
#include <vector>

#include "google/protobuf/message.h"

namespace hydrosched::client {

// Proto3 JSON with the proto's own field names, and the shortest digits that read back as the same
// double. Unlike Protobuf's printer, it keeps a list of numbers on one line.
std::string ToJson(const google::protobuf::Message& message);

// A list of finite numbers at full precision.
std::string JsonNumbers(const std::vector<double>& values);

}  // namespace hydrosched::client

#endif  // HYDROSCHED_CLIENT_OUTPUT_JSON_H_

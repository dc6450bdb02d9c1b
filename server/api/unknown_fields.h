// Finds what a newer or mistaken caller sent and this release would otherwise ignore.

#ifndef HYDROSCHED_SERVER_API_UNKNOWN_FIELDS_H_
#define HYDROSCHED_SERVER_API_UNKNOWN_FIELDS_H_

#include <string_view>

#include "google/protobuf/message.h"
#include "solver/model/faults.h"

namespace hydrosched {

// Adds a fault for each unknown field and enum number of `message`, and of all messages in it.
// The faults' paths start with `path`, which may be empty.
void RefuseUnknown(const google::protobuf::Message& message, std::string_view path, Faults& faults);

// The same, without looking into the messages that it holds.
void RefuseOwnUnknown(const google::protobuf::Message& message, std::string_view path,
                      Faults& faults);

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_API_UNKNOWN_FIELDS_H_

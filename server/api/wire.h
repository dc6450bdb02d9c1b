// Messages as bytes: requests are measured before they are parsed, and stored results go out as
// they are, with no copy for each reader.

#ifndef HYDROSCHED_SERVER_API_WIRE_H_
#define HYDROSCHED_SERVER_API_WIRE_H_

#include <cstdint>
#include <string>
#include <vector>

#include "google/protobuf/message.h"
#include "grpcpp/support/byte_buffer.h"
#include "server/store/job.h"
#include "solver/model/faults.h"

namespace hydrosched {

inline constexpr int kMostRequestBytes = 256 << 20;
// Of a request that holds no problem.
inline constexpr int kMostSmallRequestBytes = 64 << 10;
// Messages, strings and unknown fields. Two bytes on the wire can take two hundred once parsed.
inline constexpr int64_t kMostRequestParts = 4'000'000;

// Empties `bytes`. Adds a fault and returns false if they are malformed or past a limit.
bool ParseRequest(grpc::ByteBuffer& bytes, google::protobuf::Message& request, Faults& faults);

// A message field that is already serialised.
struct SerialisedField {
  int number = 0;
  SharedBytes bytes;
};

// `message`, with `fields` set as well.
grpc::ByteBuffer ToWire(const google::protobuf::Message& message,
                        const std::vector<SerialisedField>& fields = {});

// SHA-256.
std::string Digest(const std::string& bytes);

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_API_WIRE_H_

#include "server/api/errors.h"

#include "absl/strings/str_cat.h"
#include "google/rpc/error_details.pb.h"
#include "google/rpc/status.pb.h"
#include "server/api/convert.h"

namespace hydrosched {
namespace {

// The message travels twice: percent-encoded, and within the details, which base64 makes a third
// longer. 1600 + 4/3 (1600 + 2800) and the other trailers come to under 8 KiB.
constexpr size_t kMessageWireBytes = 1600;
constexpr size_t kBadRequestBytes = 2800;
constexpr size_t kFaultWireBytes = 600;
constexpr absl::Duration kRetryDelay = absl::Seconds(1);

size_t WireBytes(char c) { return c >= ' ' && c <= '~' && c != '%' ? 1 : 3; }

size_t WireBytes(const std::string& text) {
  size_t bytes = 0;
  for (const char c : text) bytes += WireBytes(c);
  return bytes;
}

// Cuts between characters, as Protobuf refuses a string that is not UTF-8.
std::string CutToWireBytes(const std::string& text, size_t most) {
  size_t end = 0;
  for (size_t bytes = 0; end < text.size(); ++end) {
    bytes += WireBytes(text[end]);
    if (bytes > most) break;
  }
  if (end == text.size()) return text;
  while (end > 0 && (text[end] & 0xC0) == 0x80) --end;
  return text.substr(0, end) + "...";
}

std::string FaultsMessage(const Faults& faults) {
  std::string message = absl::StrCat("the request has ", faults.count(),
                                     faults.count() == 1 ? " fault:" : " faults:");
  int64_t listed = 0;
  for (const Fault& fault : faults.kept()) {
    const std::string line = "\n" + CutToWireBytes(fault.ToString(), kFaultWireBytes);
    if (WireBytes(message) + WireBytes(line) > kMessageWireBytes) break;
    message += line;
    ++listed;
  }
  if (listed < faults.count())
    absl::StrAppend(&message, "\nand ", faults.count() - listed, " more");
  return message;
}

grpc::Status WithDetail(grpc::StatusCode code, const std::string& message,
                        const google::protobuf::Message& detail) {
  google::rpc::Status envelope;
  envelope.set_code(code);
  envelope.set_message(message);
  envelope.add_details()->PackFrom(detail);
  return {code, message, envelope.SerializeAsString()};
}

bool UnpackDetail(const grpc::Status& status, google::protobuf::Message& detail) {
  google::rpc::Status envelope;
  if (!envelope.ParseFromString(status.error_details())) return false;
  for (const google::protobuf::Any& any : envelope.details()) {
    if (any.UnpackTo(&detail)) return true;
  }
  return false;
}

}  // namespace

grpc::Status ToGrpcStatus(const Faults& faults) {
  google::rpc::BadRequest bad_request;
  for (const Fault& fault : faults.kept()) {
    google::rpc::BadRequest::FieldViolation& violation = *bad_request.add_field_violations();
    violation.set_field(CutToWireBytes(fault.path, kFaultWireBytes));
    violation.set_description(CutToWireBytes(fault.ToString(), kFaultWireBytes));
    if (bad_request.ByteSizeLong() > kBadRequestBytes) {
      bad_request.mutable_field_violations()->RemoveLast();
      break;
    }
  }
  return WithDetail(grpc::INVALID_ARGUMENT, FaultsMessage(faults), bad_request);
}

grpc::Status ToGrpcStatus(const absl::Status& status) {
  if (status.ok()) return grpc::Status::OK;
  const auto code = static_cast<grpc::StatusCode>(status.code());
  const std::string message =
      CutToWireBytes(static_cast<std::string>(status.message()), kMessageWireBytes);
  if (code != grpc::RESOURCE_EXHAUSTED && code != grpc::UNAVAILABLE) return {code, message};
  google::rpc::RetryInfo retry;
  *retry.mutable_retry_delay() = ToProto(kRetryDelay);
  return WithDetail(code, message, retry);
}

std::vector<Fault> FaultsOf(const grpc::Status& status) {
  google::rpc::BadRequest bad_request;
  std::vector<Fault> faults;
  if (!UnpackDetail(status, bad_request)) return faults;
  for (const auto& violation : bad_request.field_violations()) {
    faults.push_back({.path = violation.field(), .description = violation.description()});
  }
  return faults;
}

std::optional<absl::Duration> RetryDelayOf(const grpc::Status& status) {
  google::rpc::RetryInfo retry;
  if (!UnpackDetail(status, retry)) return std::nullopt;
  return FromProto(retry.retry_delay());
}

}  // namespace hydrosched

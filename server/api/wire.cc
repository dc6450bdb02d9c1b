#include "server/api/wire.h"

#include <openssl/sha.h>

#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "google/protobuf/io/coded_stream.h"
#include "google/protobuf/wire_format_lite.h"
#include "grpcpp/support/proto_buffer_reader.h"
#include "solver/model/size_limits.h"

namespace hydrosched {
namespace {

using google::protobuf::internal::WireFormatLite;
using google::protobuf::io::CodedInputStream;

constexpr std::pair<const char*, int> kLongestLists[] = {
    {"thermal_units", kMostThermalUnits},
    {"hydro_plants", kMostHydroPlants},
    {"renewables", kMostRenewables},
    {"markets", kMostMarkets},
};

// What parsing would allocate.
struct Census {
  int64_t parts = 0;
  std::map<const google::protobuf::FieldDescriptor*, int64_t> list_lengths;
  std::string bad_text_field;
};

bool CountParts(CodedInputStream& in, const google::protobuf::Descriptor& type, Census& census);

bool CountMessage(CodedInputStream& in, const google::protobuf::FieldDescriptor& field,
                  Census& census) {
  if (field.is_repeated()) ++census.list_lengths[&field];
  int length = 0;
  if (!in.ReadVarintSizeAsInt(&length)) return false;
  const CodedInputStream::Limit outer = in.PushLimit(length);
  if (!CountParts(in, *field.message_type(), census)) return false;
  in.PopLimit(outer);
  return true;
}

// Protobuf would refuse bad text too, but in the log rather than to the caller.
bool CheckText(CodedInputStream& in, const google::protobuf::FieldDescriptor& field,
               Census& census) {
  std::string text;
  if (!WireFormatLite::ReadBytes(&in, &text)) return false;
  if (google::protobuf::internal::IsStructurallyValidUTF8(text)) return true;
  census.bad_text_field = field.containing_type()->name() + "." + field.name();
  return false;
}

// No message of the contract holds itself, so the recursion is shallow.
bool CountParts(CodedInputStream& in, const google::protobuf::Descriptor& type, Census& census) {
  using Field = google::protobuf::FieldDescriptor;
  while (const uint32_t tag = in.ReadTag()) {
    const Field* field = type.FindFieldByNumber(WireFormatLite::GetTagFieldNumber(tag));
    const WireFormatLite::WireType wire_type = WireFormatLite::GetTagWireType(tag);
    if (wire_type == WireFormatLite::WIRETYPE_START_GROUP) return false;
    const bool is_plain_number =
        field != nullptr && wire_type != WireFormatLite::WIRETYPE_LENGTH_DELIMITED &&
        wire_type == WireFormatLite::WireTypeForFieldType(
                         static_cast<WireFormatLite::FieldType>(field->type()));
    if (!is_plain_number && ++census.parts > kMostRequestParts) return false;
    const bool has_body =
        field != nullptr && wire_type == WireFormatLite::WIRETYPE_LENGTH_DELIMITED;
    if (has_body && field->type() == Field::TYPE_MESSAGE) {
      if (!CountMessage(in, *field, census)) return false;
    } else if (has_body && field->type() == Field::TYPE_STRING) {
      if (!CheckText(in, *field, census)) return false;
    } else if (!WireFormatLite::SkipField(&in, tag)) {
      return false;
    }
  }
  return in.ConsumedEntireMessage();
}

// Returns whether it is safe to parse.
bool Measure(grpc::ByteBuffer& bytes, const google::protobuf::Descriptor& type, Faults& faults) {
  Census census;
  grpc::ProtoBufferReader reader(&bytes);
  CodedInputStream in(&reader);
  const bool whole = CountParts(in, type, census);
  const int64_t faults_before = faults.count();
  for (const auto& [field, length] : census.list_lengths) {
    for (const auto& [name, most] : kLongestLists) {
      if (field->name() != name || length <= most) continue;
      const bool of_schedule = field->containing_type()->name() == "Schedule";
      faults.Add({absl::StrCat(of_schedule ? "schedule." : "", name), "",
                  absl::StrCat("has ", whole ? "" : "at least ", length, " entries; the limit is ",
                               most)});
    }
  }
  if (census.parts > kMostRequestParts) {
    faults.Add(
        {"request", "",
         absl::StrCat("has more messages and strings than the limit of ", kMostRequestParts)});
  } else if (!census.bad_text_field.empty()) {
    faults.Add({census.bad_text_field, "", "is not UTF-8"});
  }
  return whole && faults.count() == faults_before;
}

grpc::Slice SliceOf(const SharedBytes& bytes) {
  // The slice only reads them.
  return {const_cast<char*>(bytes->data()), bytes->size(),
          [](void* owner) { delete static_cast<SharedBytes*>(owner); }, new SharedBytes(bytes)};
}

}  // namespace

bool ParseRequest(grpc::ByteBuffer& bytes, google::protobuf::Message& request, Faults& faults) {
  const int64_t faults_before = faults.count();
  bool parsed = Measure(bytes, *request.GetDescriptor(), faults);
  if (parsed) {
    grpc::ProtoBufferReader reader(&bytes);
    parsed = request.ParseFromZeroCopyStream(&reader);
  }
  bytes.Clear();
  if (!parsed && faults.count() == faults_before) {
    faults.Add({"request", "", absl::StrCat("is not a well-formed ", request.GetTypeName())});
  }
  return parsed;
}

grpc::ByteBuffer ToWire(const google::protobuf::Message& message,
                        const std::vector<SerialisedField>& fields) {
  using google::protobuf::io::CodedOutputStream;
  std::vector<grpc::Slice> slices = {SliceOf(Share(message.SerializeAsString()))};
  for (const SerialisedField& field : fields) {
    uint8_t head[16];
    uint8_t* end = WireFormatLite::WriteTagToArray(field.number,
                                                   WireFormatLite::WIRETYPE_LENGTH_DELIMITED, head);
    end = CodedOutputStream::WriteVarint64ToArray(field.bytes->size(), end);
    slices.emplace_back(head, static_cast<size_t>(end - head));
    slices.push_back(SliceOf(field.bytes));
  }
  return {slices.data(), slices.size()};
}

std::string Digest(const std::string& bytes) {
  // SHA256() would load OpenSSL's providers, which takes longer than a small solve.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
  unsigned char digest[SHA256_DIGEST_LENGTH];
  SHA256_CTX state;
  SHA256_Init(&state);
  SHA256_Update(&state, bytes.data(), bytes.size());
  SHA256_Final(digest, &state);
#pragma GCC diagnostic pop
  return {std::begin(digest), std::end(digest)};
}

}  // namespace hydrosched

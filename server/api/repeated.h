// Copies between vectors and repeated fields.

#ifndef HYDROSCHED_SERVER_API_REPEATED_H_
#define HYDROSCHED_SERVER_API_REPEATED_H_

#include <optional>
#include <utility>
#include <vector>

#include "google/protobuf/repeated_field.h"

namespace hydrosched {

template <typename T>
std::optional<T> IfSet(bool has, T value) {
  return has ? std::optional<T>(std::move(value)) : std::nullopt;
}

inline std::vector<double> ToVector(const google::protobuf::RepeatedField<double>& values) {
  return {values.begin(), values.end()};
}

template <typename Proto, typename Struct>
std::vector<Struct> ToVector(const google::protobuf::RepeatedPtrField<Proto>& protos,
                             Struct (*convert)(const Proto&)) {
  std::vector<Struct> structs;
  structs.reserve(protos.size());
  for (const Proto& proto : protos) structs.push_back(convert(proto));
  return structs;
}

inline void ToRepeated(const std::vector<double>& values,
                       google::protobuf::RepeatedField<double>* field) {
  field->Assign(values.begin(), values.end());
}

template <typename Struct, typename Proto>
void ToRepeated(const std::vector<Struct>& structs, Proto (*convert)(const Struct&),
                google::protobuf::RepeatedPtrField<Proto>* field) {
  for (const Struct& item : structs) field->Add(convert(item));
}

}  // namespace hydrosched

#endif  // HYDROSCHED_SERVER_API_REPEATED_H_

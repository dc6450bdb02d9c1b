#include "server/api/unknown_fields.h"

#include <string>

#include "absl/strings/str_cat.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/unknown_field_set.h"

namespace hydrosched {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

std::string ChildPath(const std::string& path, const std::string& name) {
  return path.empty() ? name : absl::StrCat(path, ".", name);
}

std::string AssetId(const Message& message) {
  const FieldDescriptor* id = message.GetDescriptor()->FindFieldByName("id");
  return id == nullptr ? "" : message.GetReflection()->GetString(message, id);
}

void RefuseUnknownNumbers(const Message& message, const std::string& path, const std::string& id,
                          Faults& faults) {
  const google::protobuf::Descriptor& type = *message.GetDescriptor();
  const google::protobuf::UnknownFieldSet& unknown =
      message.GetReflection()->GetUnknownFields(message);
  for (int i = 0; i < unknown.field_count(); ++i) {
    const int number = unknown.field(i).number();
    if (const FieldDescriptor* known = type.FindFieldByNumber(number)) {
      faults.Add({ChildPath(path, known->name()), id,
                  absl::StrCat("was sent as another type; needs ", known->type_name())});
    } else {
      faults.Add({ChildPath(path, absl::StrCat(number)), id,
                  absl::StrCat(type.name(), " has no field number ", number,
                               " in this release, and a field is never ignored")});
    }
  }
}

void RefuseUnknownEnums(const Message& message, const std::string& path, const std::string& id,
                        Faults& faults) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  for (int f = 0; f < message.GetDescriptor()->field_count(); ++f) {
    const FieldDescriptor* field = message.GetDescriptor()->field(f);
    if (field->type() != FieldDescriptor::TYPE_ENUM) continue;
    const int count = field->is_repeated() ? reflection.FieldSize(message, field) : 1;
    for (int i = 0; i < count; ++i) {
      const int number = field->is_repeated() ? reflection.GetRepeatedEnumValue(message, field, i)
                                              : reflection.GetEnumValue(message, field);
      if (field->enum_type()->FindValueByNumber(number) != nullptr) continue;
      faults.Add({ChildPath(path, field->name()), id,
                  absl::StrCat("is ", number, "; needs a value of ", field->enum_type()->name())});
    }
  }
}

void RefuseUnknownWithin(const Message& message, const std::string& path, const std::string& id,
                         Faults& faults) {
  RefuseUnknownNumbers(message, path, id, faults);
  RefuseUnknownEnums(message, path, id, faults);
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  for (int f = 0; f < message.GetDescriptor()->field_count(); ++f) {
    const FieldDescriptor* field = message.GetDescriptor()->field(f);
    if (field->type() != FieldDescriptor::TYPE_MESSAGE) continue;
    if (!field->is_repeated()) {
      if (!reflection.HasField(message, field)) continue;
      RefuseUnknownWithin(reflection.GetMessage(message, field), ChildPath(path, field->name()), id,
                          faults);
      continue;
    }
    for (int i = 0; i < reflection.FieldSize(message, field); ++i) {
      const Message& item = reflection.GetRepeatedMessage(message, field, i);
      RefuseUnknownWithin(item, absl::StrCat(ChildPath(path, field->name()), "[", i, "]"),
                          id.empty() ? AssetId(item) : id, faults);
    }
  }
}

}  // namespace

void RefuseUnknown(const Message& message, std::string_view path, Faults& faults) {
  RefuseUnknownWithin(message, std::string(path), "", faults);
}

void RefuseOwnUnknown(const Message& message, std::string_view path, Faults& faults) {
  RefuseUnknownNumbers(message, std::string(path), "", faults);
  RefuseUnknownEnums(message, std::string(path), "", faults);
}

}  // namespace hydrosched

#include <yaml.h>

#include <algorithm>
#include <string>

#include "absl/cleanup/cleanup.h"
#include "absl/container/flat_hash_map.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "client/input/parsers.h"
#include "client/text/unicode.h"

namespace hydrosched::client {
namespace {

const char* YamlChars(const yaml_char_t* text) { return reinterpret_cast<const char*>(text); }

SyntaxError DescribeYamlError(const yaml_parser_t& parser, absl::string_view text) {
  SyntaxError error = {static_cast<int>(parser.problem_mark.line) + 1,
                       absl::StrCat("invalid YAML: ", parser.problem ? parser.problem : "")};
  if (parser.error == YAML_READER_ERROR) {
    const absl::string_view before = text.substr(0, parser.problem_offset);
    error.line = 1 + std::count(before.begin(), before.end(), '\n');
  }
  if (parser.context != nullptr) {
    absl::StrAppend(&error.description, " ", parser.context, " that starts on line ",
                    parser.context_mark.line + 1);
  }
  if (absl::StrContains(error.description, "cannot start any token")) {
    absl::StrAppend(&error.description, "; indent with spaces, not tabs, and quote odd names");
  } else if (absl::StrContains(error.description, "block") ||
             absl::StrContains(error.description, "not allowed in this context")) {
    absl::StrAppend(&error.description, "; check the indentation, and quote text with a colon");
  }
  return error;
}

// Turns libyaml's events into a document. Each step returns what is wrong, or nothing.
class YamlEvents {
 public:
  explicit YamlEvents(Document& document) : document_(document) {}

  std::string Add(const yaml_event_t& event) {
    const int line = static_cast<int>(event.start_mark.line) + 1;
    switch (event.type) {
      case YAML_SCALAR_EVENT:
        return Scalar(event, line);
      case YAML_SEQUENCE_START_EVENT:
        return Open(Kind::kList, event.data.sequence_start.anchor, line);
      case YAML_MAPPING_START_EVENT:
        return Open(Kind::kObject, event.data.mapping_start.anchor, line);
      case YAML_SEQUENCE_END_EVENT:
      case YAML_MAPPING_END_EVENT:
        document_.Close();
        return "";
      case YAML_ALIAS_EVENT:
        return Alias(YamlChars(event.data.alias.anchor));
      default:
        return "";
    }
  }

 private:
  using Kind = Document::Kind;
  static constexpr char kSecondDocument[] = "a second YAML document starts here; keep one a file";

  bool RootIsComplete() const { return document_.size() > 0 && !document_.IsOpen(0); }

  std::string Scalar(const yaml_event_t& event, int line) {
    const absl::string_view text(YamlChars(event.data.scalar.value), event.data.scalar.length);
    Kind kind = Kind::kScalar;
    if (event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE) {
      if (text.empty()) kind = Kind::kBlank;
      if (text == "~" || text == "null" || text == "Null" || text == "NULL") kind = Kind::kNull;
      if (text == "<<") kind = Kind::kMergeKey;
    }
    if (RootIsComplete()) return kind == Kind::kBlank ? "" : kSecondDocument;
    Anchor(event.data.scalar.anchor);
    document_.AddLeaf(kind, line, text);
    return document_.refusal();
  }

  std::string Open(Kind kind, const yaml_char_t* anchor, int line) {
    if (RootIsComplete()) return kSecondDocument;
    Anchor(anchor);
    document_.Open(kind, line);
    return document_.refusal();
  }

  std::string Alias(const char* name) {
    if (RootIsComplete()) return kSecondDocument;
    const auto anchor = anchors_.find(name);
    if (anchor == anchors_.end()) return absl::StrCat("the alias ", Quoted(name), " has no anchor");
    if (document_.IsOpen(anchor->second)) {
      return absl::StrCat("the alias ", Quoted(name), " lies within its own anchor");
    }
    document_.Repeat(anchor->second);
    return document_.refusal();
  }

  void Anchor(const yaml_char_t* name) {
    if (name != nullptr) anchors_[YamlChars(name)] = document_.size();
  }

  Document& document_;
  absl::flat_hash_map<std::string, int> anchors_;
};

}  // namespace

std::optional<SyntaxError> ParseYaml(absl::string_view text, Document& document) {
  yaml_parser_t parser;
  if (yaml_parser_initialize(&parser) == 0) return SyntaxError{1, "out of memory"};
  const absl::Cleanup parser_deleter = [&parser] { yaml_parser_delete(&parser); };
  yaml_parser_set_input_string(&parser, reinterpret_cast<const yaml_char_t*>(text.data()),
                               text.size());
  YamlEvents events(document);
  while (true) {
    yaml_event_t event;
    if (yaml_parser_parse(&parser, &event) == 0) return DescribeYamlError(parser, text);
    const absl::Cleanup event_deleter = [&event] { yaml_event_delete(&event); };
    if (event.type == YAML_STREAM_END_EVENT) return std::nullopt;
    if (std::string fault = events.Add(event); !fault.empty()) {
      return SyntaxError{static_cast<int>(event.start_mark.line) + 1, fault};
    }
  }
}

}  // namespace hydrosched::client

#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "client/input/parsers.h"
#include "client/text/unicode.h"
#include "google/protobuf/io/tokenizer.h"
#include "google/protobuf/io/zero_copy_stream_impl_lite.h"

namespace hydrosched::client {
namespace {

// The grammar over Protobuf's own tokens. Each step returns false once it has failed.
class TextFormatParser : public google::protobuf::io::ErrorCollector {
 public:
  TextFormatParser(absl::string_view text, Document& document)
      : stream_(text.data(), static_cast<int>(text.size())),
        tokens_(&stream_, this),
        document_(document) {
    tokens_.set_comment_style(Tokenizer::SH_COMMENT_STYLE);
    tokens_.set_allow_f_after_float(true);
    document_.AllowRepeatedKeys();
  }

  std::optional<SyntaxError> Parse() {
    tokens_.Next();
    if (!Fields(/*closer=*/"", 1) && !error_) error_ = {line(), document_.refusal()};
    return error_;
  }

  void AddError(int line, google::protobuf::io::ColumnNumber /*column*/,
                const std::string& message) override {
    if (!error_) error_ = {line + 1, absl::StrCat("invalid text format: ", Printable(message))};
  }

 private:
  using Kind = Document::Kind;
  using Tokenizer = google::protobuf::io::Tokenizer;

  // The token at the end of the file has an empty text.
  bool Fields(absl::string_view closer, int first_line) {
    if (!document_.Open(Kind::kObject, first_line)) return false;
    while (!Take(closer)) {
      if (!At(Tokenizer::TYPE_IDENTIFIER)) {
        return Expected(closer.empty() ? "a field name"
                                       : absl::StrCat("a field name, or the ", closer,
                                                      " that closes line ", first_line));
      }
      if (!document_.AddLeaf(Kind::kScalar, line(), token())) return false;
      tokens_.Next();
      if (!Take(":") && token() != "{" && token() != "<" && token() != "[") {
        return Expected("a colon or a brace after the field name");
      }
      if (!Value() || error_) return false;
      if (!Take(",")) Take(";");
    }
    document_.Close();
    return true;
  }

  bool Value() {
    const int first_line = line();
    if (Take("{")) return Fields("}", first_line);
    if (Take("<")) return Fields(">", first_line);
    if (Take("[")) return List(first_line);
    std::string text;
    if (At(Tokenizer::TYPE_STRING)) {
      for (; At(Tokenizer::TYPE_STRING); tokens_.Next())
        Tokenizer::ParseStringAppend(token(), &text);
      return document_.AddLeaf(Kind::kScalar, first_line, text);
    }
    if (Take("-")) text = "-";
    if (At(Tokenizer::TYPE_SYMBOL) || At(Tokenizer::TYPE_END)) return Expected("a value");
    absl::string_view word = token();
    if (At(Tokenizer::TYPE_FLOAT)) word = absl::StripSuffix(absl::StripSuffix(word, "f"), "F");
    absl::StrAppend(&text, word);
    tokens_.Next();
    return document_.AddLeaf(text == "null" ? Kind::kNull : Kind::kScalar, first_line, text);
  }

  bool List(int first_line) {
    if (!document_.Open(Kind::kList, first_line)) return false;
    while (!Take("]")) {
      if (!Value() || error_) return false;
      if (!Take(",") && token() != "]") {
        return Expected(absl::StrCat("a comma, or the ] that closes line ", first_line));
      }
    }
    document_.Close();
    return true;
  }

  const std::string& token() { return tokens_.current().text; }
  int line() { return tokens_.current().line + 1; }
  bool At(Tokenizer::TokenType type) { return tokens_.current().type == type; }

  bool Take(absl::string_view text) {
    if (token() != text) return false;
    tokens_.Next();
    return true;
  }

  bool Expected(absl::string_view what) {
    const std::string found = At(Tokenizer::TYPE_END) ? "the end of the file" : Quoted(token());
    AddError(line() - 1, 0, absl::StrCat("expected ", what, ", but found ", found));
    return false;
  }

  std::optional<SyntaxError> error_;
  google::protobuf::io::ArrayInputStream stream_;
  Tokenizer tokens_;
  Document& document_;
};

}  // namespace

std::optional<SyntaxError> ParseTextFormat(absl::string_view text, Document& document) {
  return TextFormatParser(text, document).Parse();
}

}  // namespace hydrosched::client

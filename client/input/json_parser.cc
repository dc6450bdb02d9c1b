#include <unicode/utf16.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "client/input/parsers.h"
#include "client/text/unicode.h"

namespace hydrosched::client {
namespace {

// Recursive descent. The document bounds the depth. Each step returns false once it has failed.
class JsonParser {
 public:
  JsonParser(absl::string_view text, Document& document) : rest_(text), document_(document) {}

  std::optional<SyntaxError> Parse() {
    if (Value()) {
      SkipSpace();
      if (rest_.empty()) return std::nullopt;
      Expected("the end of the file");
    }
    return SyntaxError{line_, error_.empty() ? document_.refusal() : error_};
  }

 private:
  using Kind = Document::Kind;

  bool Value() {
    SkipSpace();
    if (Take('{')) return Container(Kind::kObject, '}');
    if (Take('[')) return Container(Kind::kList, ']');
    if (Take('"')) return String();
    return Word();
  }

  bool Container(Kind kind, char closer) {
    const int first_line = line_;
    if (!document_.Open(kind, line_)) return false;
    for (SkipSpace(); !Take(closer); SkipSpace()) {
      if (kind == Kind::kObject && !Key()) return false;
      if (!Value()) return false;
      SkipSpace();
      if (Take(closer)) break;
      if (!Take(',')) {
        return Expected(absl::StrCat("a comma, or the ", std::string(1, closer),
                                     " that closes line ", first_line));
      }
    }
    document_.Close();
    return true;
  }

  bool Key() {
    if (!Take('"')) return Expected("a field name in straight double quotes");
    if (!String()) return false;
    SkipSpace();
    return Take(':') || Expected("a colon after the field name");
  }

  bool Word() {
    const auto* end = std::find_if_not(rest_.begin(), rest_.end(), [](char c) {
      return absl::ascii_isalnum(c) || c == '.' || c == '-' || c == '+';
    });
    const absl::string_view word = rest_.substr(0, end - rest_.begin());
    const bool is_value =
        !word.empty() && (!absl::ascii_isalpha(word[0]) || word == "true" || word == "false" ||
                          word == "null" || word == "NaN" || word == "Infinity");
    if (!is_value) return Expected("a value, with text in straight double quotes");
    // "1,050" would otherwise be the two numbers 1 and 50.
    if (word.size() > 1 && word[0] == '0' && absl::ascii_isdigit(word[1])) {
      return Expected("a number with no leading zero, decimal comma or thousands mark");
    }
    rest_.remove_prefix(word.size());
    return document_.AddLeaf(word == "null" ? Kind::kNull : Kind::kScalar, line_, word);
  }

  bool String() {
    std::string text;
    while (!Take('"')) {
      if (rest_.empty() || rest_[0] == '\n') return Expected("the quote that ends the text");
      if (Take('\\')) {
        if (!Escape(text)) return false;
      } else {
        text.push_back(rest_[0]);
        rest_.remove_prefix(1);
      }
    }
    return document_.AddLeaf(Kind::kScalar, line_, text);
  }

  bool Escape(std::string& text) {
    constexpr absl::string_view kLetters = "\"\\/bfnrt", kMeanings = "\"\\/\b\f\n\r\t";
    for (int i = 0; i < kLetters.size(); ++i) {
      if (!Take(kLetters[i])) continue;
      text.push_back(kMeanings[i]);
      return true;
    }
    UChar32 code = CodeUnit();
    if (code >= 0 && U16_IS_LEAD(code) && Take('\\')) {
      const UChar32 trail = CodeUnit();
      code = U16_IS_TRAIL(trail) ? U16_GET_SUPPLEMENTARY(code, trail) : -1;
    }
    if (code < 0 || U_IS_SURROGATE(code)) return Expected(R"(an escape such as \\ or \u00e5)");
    std::array<char, U8_MAX_LENGTH> bytes;
    int size = 0;
    U8_APPEND_UNSAFE(bytes, size, code);
    text.append(bytes.data(), size);
    return true;
  }

  // Reads "uXXXX", or returns -1.
  UChar32 CodeUnit() {
    if (rest_.size() < 5 || rest_[0] != 'u') return -1;
    uint16_t unit = 0;
    const char* end = rest_.data() + 5;
    if (std::from_chars(rest_.data() + 1, end, unit, 16).ptr != end) return -1;
    rest_.remove_prefix(5);
    return unit;
  }

  void SkipSpace() {
    while (!rest_.empty()) {
      if (Take('\n')) {
        ++line_;
      } else if (!Take(' ') && !Take('\t') && !SkipRareSpace()) {
        return;
      }
    }
  }

  // Comments, and the no-break space that comes with text pasted from a page.
  bool SkipRareSpace() {
    if (rest_[0] != '/') return rest_[0] == '\xC2' && absl::ConsumePrefix(&rest_, "\u00A0");
    if (absl::StartsWith(rest_, "//")) {
      rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size()));
      return true;
    }
    const size_t end = absl::StartsWith(rest_, "/*") ? rest_.find("*/", 2) : rest_.npos;
    if (end == rest_.npos) return false;
    line_ += std::count(rest_.begin(), rest_.begin() + end, '\n');
    rest_.remove_prefix(end + 2);
    return true;
  }

  bool Take(char c) {
    if (rest_.empty() || rest_[0] != c) return false;
    rest_.remove_prefix(1);
    return true;
  }

  bool Expected(absl::string_view what) {
    const absl::string_view next = rest_.substr(0, std::min<size_t>(rest_.find('\n'), 100));
    const std::string found = rest_.empty()  ? "the end of the file"
                              : next.empty() ? "the end of the line"
                                             : Shortened(Printable(next), 24);
    error_ = absl::StrCat("invalid JSON: expected ", what, ", but found ", found);
    return false;
  }

  absl::string_view rest_;
  Document& document_;
  int line_ = 1;
  std::string error_;
};

}  // namespace

std::optional<SyntaxError> ParseJson(absl::string_view text, Document& document) {
  return JsonParser(text, document).Parse();
}

}  // namespace hydrosched::client

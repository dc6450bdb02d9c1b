#include "client/output/escaping.h"

#include <cstdint>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "client/text/unicode.h"

namespace hydrosched::client {

std::string JsonString(absl::string_view text) {
  std::string json = "\"";
  for (int i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<uint8_t>(text[i]);
    if (byte == '"' || byte == '\\') {
      json.append({'\\', text[i]});
    } else if (byte < 0x20 || byte == 0x7f || byte == '<') {
      absl::StrAppendFormat(&json, "\\u%04x", byte);
    } else if (byte == 0xc2 && i + 1 < text.size() && static_cast<uint8_t>(text[i + 1]) < 0xa0) {
      absl::StrAppendFormat(&json, "\\u%04x", static_cast<uint8_t>(text[++i]));
    } else {
      json += text[i];
    }
  }
  return json + '"';
}

std::string HtmlText(absl::string_view text) {
  return absl::StrReplaceAll(
      Printable(text),
      {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}});
}

std::string CsvText(absl::string_view text) {
  const std::string printable = Printable(text);
  std::string cell;
  // A spreadsheet that expects semicolons starts a new cell after each, even within quotes.
  for (size_t begin = 0; begin < printable.size();) {
    const size_t end = std::min(printable.find(';', begin), printable.size() - 1) + 1;
    const std::string piece = printable.substr(begin, end - begin);
    const std::string folded = Folded(absl::StrReplaceAll(piece, {{"\"", ""}}));
    if (!folded.empty() && absl::StrContains("=+-@", folded[0])) cell += '\'';
    cell += piece;
    begin = end;
  }
  if (cell.find_first_of(",;\"") == std::string::npos) return cell;
  return absl::StrCat("\"", absl::StrReplaceAll(cell, {{"\"", "\"\""}}), "\"");
}

}  // namespace hydrosched::client

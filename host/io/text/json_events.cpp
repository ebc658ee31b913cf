// nlohmann-json's own event parser gives no positions and copies and converts every token, which
// doubles the time to read a large network. So it is left the escapes, and checks this in the
// tests.
#include "host/io/text/json_events.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "host/base/strings.hpp"

namespace rarenet {
namespace {

/// Relies on a Text holding no zero byte but the one after its end.
class JsonScanner {
 public:
  JsonScanner(const Text& text, JsonEvents& events)
      : text_(text), events_(events), at_(text.content.c_str()) {}

  void read() {
    read_value(0);
    if (!events_.is_done && peek() != '\0') fail_expecting("the end of the file");
  }

 private:
  size_t offset() const { return at_ - text_.content.data(); }
  std::string_view rest() const { return std::string_view(text_.content).substr(offset()); }

  [[noreturn]] void fail_expecting(const char* expected) const {
    std::string_view line = rest();
    text_.fail(
        offset(),
        fmt::format("not valid JSON: expected {}, but found {}; repair it here, or export "
                    "the file again",
                    expected, line.empty() ? "the end of the file" : in_quotes(take_line(line))));
  }

  bool skip(char c) {
    if (*at_ != c) return false;
    ++at_;
    return true;
  }

  bool skip(std::string_view word) {
    if (!rest().starts_with(word)) return false;
    at_ += word.size();
    return true;
  }

  void skip_comment() {
    if (skip("//")) {
      at_ += std::min(rest().find('\n'), rest().size());
      return;
    }
    const size_t end = rest().starts_with("/*") ? rest().find("*/", 2) : std::string_view::npos;
    if (end == std::string_view::npos) fail_expecting("a comment, after // or between /* and */");
    at_ += end + 2;
  }

  /// The first character of the next token.
  char peek() {
    for (;; skip_comment()) {
      while (*at_ == ' ' || *at_ == '\n' || *at_ == '\t') ++at_;
      if (*at_ != '/') return *at_;
    }
  }

  bool skip_token(char c) { return peek() == c && skip(c); }

  void read_value(size_t depth) {
    const char first = peek();
    const size_t start = offset();
    if (first != '{' && first != '[')
      return events_.value(first == '"' ? read_string() : read_literal(), start);
    if (depth == kMostNesting) text_.fail_too_deep(start);
    ++at_;
    const bool is_object = first == '{';
    const char closer = is_object ? '}' : ']';
    events_.open(is_object, start);
    for (bool more = peek() != closer; more; more = skip_token(',')) {
      if (is_object) read_key();
      if (!events_.is_done) read_value(depth + 1);
      if (events_.is_done) return;
    }
    if (!skip_token(closer)) fail_expecting(is_object ? "a comma or }" : "a comma or ]");
    events_.close(offset() - 1);
  }

  void read_key() {
    if (peek() != '"') fail_expecting("a name in double quotes");
    events_.key(read_string());
    if (!skip_token(':')) fail_expecting("a colon");
  }

  std::string_view read_string() {
    const char* end = at_ + 1;
    bool has_escapes = false;
    for (; *end != '"'; ++end) {
      if (*end == '\\') {
        has_escapes = true;
        ++end;
      }
      if (static_cast<unsigned char>(*end) < ' ')
        fail_expecting("a string that closes on its line and holds no tab");
    }
    const std::string_view content =
        has_escapes ? unescaped({at_, end + 1}) : std::string_view(at_ + 1, end);
    at_ = end + 1;
    return content;
  }

  std::string_view unescaped(std::string_view quoted) {
    decoded_ = nlohmann::json::parse(quoted, nullptr, false);
    if (!decoded_.is_string()) fail_expecting(R"(valid escapes, with \\ for a backslash)");
    return decoded_.get_ref<const std::string&>();
  }

  void skip_digits() {
    if (!is_digit(*at_)) fail_expecting("a digit");
    while (is_digit(*at_)) ++at_;
  }

  std::string_view read_literal() {
    const char* const start = at_;
    if (is_digit(at_[*at_ == '-' ? 1 : 0])) {
      skip('-');
      if (!skip('0')) skip_digits();
      if (skip('.')) skip_digits();
      if (skip('e') || skip('E')) {
        if (!skip('+')) skip('-');
        skip_digits();
      }
    } else if (skip("null") || skip("NaN")) {
      return {};
    } else if (!skip("true") && !skip("false") && !skip("Infinity") && !skip("-Infinity")) {
      fail_expecting("a value");
    }
    return {start, at_};
  }

  const Text& text_;
  JsonEvents& events_;
  const char* at_;
  nlohmann::json decoded_;
};

}  // namespace

void parse_json(const Text& text, JsonEvents& events) { JsonScanner(text, events).read(); }

}  // namespace rarenet

// GML: nested lists of keys and values. Values stay text, so "1e-05" and huge ids are no trouble.
#include <charconv>

#include "host/base/strings.hpp"
#include "host/io/formats/formats.hpp"

namespace rarenet {
namespace {

void append_utf8(std::string& text, uint32_t code) {
  const int extra = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(extra == 0 ? code : (0xFF80U >> extra) | code >> (6 * extra));
  for (int i = extra - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
}

/// The character that "&name;" stands for, or 0.
uint32_t entity_code(std::string_view name) {
  for (const auto& [known, code] :
       {std::pair{"amp", '&'}, {"quot", '"'}, {"lt", '<'}, {"gt", '>'}, {"apos", '\''}}) {
    if (name == known) return code;
  }
  if (!name.starts_with('#')) return 0;
  const bool hex = name.starts_with("#x") || name.starts_with("#X");
  uint32_t code = 0;
  const bool whole =
      std::from_chars(name.begin() + (hex ? 2 : 1), name.end(), code, hex ? 16 : 10).ptr ==
      name.end();
  return whole && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF) ? code : 0;
}

std::string without_entities(std::string_view text) {
  std::string plain;
  for (size_t i = 0; i < text.size(); ++i) {
    const size_t length = text[i] == '&' ? text.substr(i, 12).find(';') : std::string_view::npos;
    const uint32_t code =
        length == std::string_view::npos ? 0 : entity_code(text.substr(i + 1, length - 1));
    if (code == 0) {
      plain += text[i];
    } else {
      append_utf8(plain, code);
      i += length;
    }
  }
  return plain;
}

class GmlReader {
 public:
  explicit GmlReader(const Text& text) : text_(text), rest_(text.content), document_(text, "GML") {
    document_.links.set_own({"source", "target"});
  }

  Document read() {
    read_list(Scope::kFile, nullptr, 0);
    if (multigraph_ && !document_.directed) document_.opposites = Opposites::kParallel;
    return std::move(document_);
  }

 private:
  enum class Scope : uint8_t { kFile, kGraph, kRecord, kGraphics, kIgnored };

  /// A bracket, a string with its quotes, a word, or nothing at the end of the text.
  std::string_view next_token() {
    while (!rest_.empty() && (is_blank(rest_[0]) || rest_[0] == '#')) {
      if (rest_[0] == '#') {
        take_line(rest_);
      } else {
        rest_.remove_prefix(1);
      }
    }
    size_t length = rest_.empty() ? 0 : 1;
    if (rest_.starts_with('"')) {
      length = rest_.find('"', 1) + 1;
      if (length == 0)
        text_.fail(text_.offset_of(rest_),
                   "a quote opens here and never closes; add the closing quote");
    } else if (!rest_.starts_with('[') && !rest_.starts_with(']')) {
      while (length < rest_.size() && !is_blank(rest_[length]) && rest_[length] != '[' &&
             rest_[length] != ']')
        ++length;
    }
    const std::string_view token = rest_.substr(0, length);
    rest_.remove_prefix(length);
    return token;
  }

  void read_list(Scope scope, Records* records, size_t depth) {
    if (depth > kMostNesting) text_.fail_too_deep(text_.offset_of(rest_));
    for (;;) {
      const std::string_view key = next_token();
      const size_t offset = text_.offset_of(key);
      if (depth == 0 ? key.empty() : key == "]") return;
      if (key.empty())
        text_.fail(offset - 1,
                   "the file ends inside a list; add the missing ], or export it again");
      if (key == "]" || key == "[" || key[0] == '"' || is_digit(key[0])) {
        text_.fail(offset, in_quotes(key) +
                               " stands where a key belongs; GML is a list of keys, each with one "
                               "value or [ list ]");
      }
      const std::string_view value = next_token();
      if (value.empty() || value == "]")
        text_.fail(offset, "the key " + in_quotes(key) +
                               " has no value; add one, or export the file again");
      if (value == "[") {
        open_list(scope, records, key, depth + 1);
      } else {
        set(scope, records, key, value[0] == '"' ? value.substr(1, value.size() - 2) : value);
      }
    }
  }

  void open_list(Scope scope, Records* records, std::string_view key, size_t depth) {
    if (scope == Scope::kFile && equal_ignoring_case(key, "graph")) {
      if (std::exchange(has_graph_, true))
        text_.fail(text_.offset_of(key), "a second graph; keep one graph in a file");
      return read_list(Scope::kGraph, nullptr, depth);
    }
    const bool is_node = equal_ignoring_case(key, "node");
    if (is_node || equal_ignoring_case(key, "edge")) {
      if (scope != Scope::kGraph)
        text_.fail(
            text_.offset_of(key),
            in_quotes(key) + " is not directly inside the graph; check the brackets before it");
      records = is_node ? &document_.nodes : &document_.links;
      records->add_row(text_.offset_of(key));
      return read_list(Scope::kRecord, records, depth);
    }
    const bool has_position = records == &document_.nodes && equal_ignoring_case(key, "graphics");
    read_list(has_position ? Scope::kGraphics : Scope::kIgnored, records, depth);
  }

  void set(Scope scope, Records* records, std::string_view key, std::string_view value) {
    std::string decoded;
    if (value.find('&') != std::string_view::npos) value = decoded = without_entities(value);
    if (scope == Scope::kRecord || (scope == Scope::kGraphics && (key == "x" || key == "y")))
      records->add(key, value);
    if (scope != Scope::kGraph) return;
    if (equal_ignoring_case(key, "directed"))
      document_.declares_undirected = !(document_.directed = value == "1");
    if (key == "created_with" && value.starts_with("OSMnx")) document_.length_unit = "m";
    if (equal_ignoring_case(key, "multigraph")) multigraph_ = value == "1";
    // NetworkX writes a list by repeating its key.
    if (key != "terminals" && key != "sources") return;
    for (const std::string& name : split(value, ',')) {
      if (name != "_networkx_list_start")
        (key == "sources" ? document_.sources : document_.terminals).push_back(name);
    }
  }

  const Text& text_;
  std::string_view rest_;
  Document document_;
  bool has_graph_ = false;
  bool multigraph_ = false;
};

}  // namespace

Document read_gml(const Text& text) { return GmlReader(text).read(); }

}  // namespace rarenet

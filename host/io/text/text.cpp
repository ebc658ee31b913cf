#include "host/io/text/text.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <memory>

#include "host/base/strings.hpp"
#include "host/io/text/archives.hpp"
#include "host/io/text/foreign.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

using namespace std::string_view_literals;

std::string marked_encoding(std::string_view bytes) {
  static constexpr std::array<std::pair<std::string_view, const char*>, 5> kMarks{
      {{"\xFF\xFE\0\0"sv, "UTF-32LE"},
       {"\0\0\xFE\xFF"sv, "UTF-32BE"},
       {"\xFF\xFE", "UTF-16LE"},
       {"\xFE\xFF", "UTF-16BE"},
       {"\xEF\xBB\xBF", "UTF-8"}}};
  for (const auto& [mark, name] : kMarks) {
    if (bytes.starts_with(mark)) return name;
  }
  return "";
}

/// UTF-16 without a mark shows as zeros in every other byte.
std::string unmarked_utf16(std::string_view bytes) {
  const size_t sample = std::min<size_t>(bytes.size(), 4096);
  std::array<size_t, 2> zeros{};
  for (size_t i = 0; i < sample; ++i) zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
  if (zeros[1] > sample / 8 && zeros[0] <= zeros[1] / 8) return "UTF-16LE";
  if (zeros[0] > sample / 8 && zeros[1] <= zeros[0] / 8) return "UTF-16BE";
  return "";
}

std::string declared_encoding(std::string_view bytes) {
  if (!bytes.starts_with("<?xml")) return "";
  const std::string_view declaration = bytes.substr(0, std::min<size_t>(bytes.find("?>"), 200));
  const size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (open == std::string_view::npos) return "";
  const size_t close = declaration.find(declaration[open], open + 1);
  const std::string name(declaration.substr(open + 1, close - open - 1));
  // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
  return lowercase(name).starts_with("utf") ? "" : name;
}

/// Leaves in `text.content` as much as is valid, and tells whether that is all.
bool convert(std::string& bytes, const std::string& encoding, Text& text) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<intptr_t>(opened) == -1) {
    text.fail(0, fmt::format("unknown encoding {}; give --encoding a name from iconv -l",
                             in_quotes(encoding)));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  text.encoding = encoding;
  text.content.clear();
  char* input = bytes.data();
  size_t input_left = bytes.size();
  std::array<char, 1 << 16> block{};
  for (bool more = true; more;) {
    char* output = block.data();
    size_t output_left = block.size();
    more = iconv(opened, &input, &input_left, &output, &output_left) == static_cast<size_t>(-1) &&
           errno == E2BIG;
    text.content.append(block.data(), output);
  }
  return input_left == 0;
}

bool is_ascii(std::string_view bytes) {
  unsigned char all = 0;
  for (const char c : bytes) all |= static_cast<unsigned char>(c);
  return all < 0x80;
}

/// Text in a one-byte code page hardly ever holds such a sequence by chance.
bool has_utf8_letter(std::string_view bytes) {
  for (size_t i = 0; i < bytes.size(); ++i) {
    const auto lead = static_cast<unsigned char>(bytes[i]);
    const size_t trailing = lead < 0xC2 || lead > 0xF4 ? 0 : lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
    const std::string_view rest = bytes.substr(i + 1, trailing);
    if (trailing > 0 && rest.size() == trailing &&
        std::ranges::all_of(rest, [](char c) { return (c & 0xC0) == 0x80; }))
      return true;
  }
  return false;
}

/// No-break spaces become plain ones, so that names that look alike are alike.
void plain_spaces(std::string& content) {
  if (content.find("\u00A0") == std::string::npos && content.find("\u202F") == std::string::npos)
    return;
  size_t kept = 0;
  for (std::string_view rest = content; !rest.empty();) {
    const size_t wide = rest.starts_with("\u00A0") ? 2 : rest.starts_with("\u202F") ? 3 : 0;
    content[kept++] = wide > 0 ? ' ' : rest[0];
    rest.remove_prefix(std::max<size_t>(wide, 1));
  }
  content.resize(kept);
}

void normalise(std::string& content) {
  plain_spaces(content);
  size_t marks = 0;
  while (std::string_view(content).substr(marks).starts_with("\uFEFF")) marks += 3;
  content.erase(0, marks);
  if (content.ends_with('\x1A')) content.pop_back();  // The DOS end-of-file mark.
  size_t kept = content.find('\r');
  if (kept == std::string::npos) return;
  for (size_t i = kept; i < content.size(); ++i) {
    if (content[i] == '\r' && content[i + 1] == '\n') continue;
    content[kept++] = content[i] == '\r' ? '\n' : content[i];
  }
  content.resize(kept);
}

}  // namespace

std::string Text::place(size_t offset) const {
  const std::string_view before = std::string_view(content).substr(0, offset);
  return fmt::format("{}:{}", printable(name), std::ranges::count(before, '\n') + 1);
}

void Text::fail(size_t offset, const std::string& message) const {
  throw InputError(place(offset) + ": " + message);
}

void Text::fail_too_deep(size_t offset) const {
  fail(offset, fmt::format("nested deeper than the limit of {} levels; remove the nested data",
                           kMostNesting));
}

Text decode(std::string bytes, const std::string& name, const std::string& encoding,
            std::string_view contents) {
  if (bytes.size() > kMostBytes) fail_too_large(name);
  bytes = gunzipped(std::move(bytes), name);
  Text text{name};
  refuse_foreign_binary(text, bytes);
  std::string known = marked_encoding(bytes);
  if (known.empty()) known = encoding;
  if (known.empty()) known = unmarked_utf16(bytes);
  if (known.empty()) known = declared_encoding(bytes);

  bool valid = true;
  if (known.empty() && is_ascii(bytes)) {
    text.encoding = "UTF-8";
    text.content = std::move(bytes);
  } else if (!convert(bytes, known.empty() ? "UTF-8" : known, text)) {
    text.warning =
        fmt::format("{}: not UTF-8, so read as Windows-1252; if names look wrong, give --encoding",
                    text.place(text.content.size()));
    // Five bytes mean nothing in Windows-1252; Latin-1 at least keeps names distinct.
    // A file that is partly UTF-8 would have one name in two spellings.
    valid = known.empty() && !has_utf8_letter(bytes) &&
            (convert(bytes, "WINDOWS-1252", text) || convert(bytes, "ISO-8859-1", text));
  }
  normalise(text.content);
  if (!valid)
    text.fail(text.content.size(),
              fmt::format("not valid {}; save the file as UTF-8, or give --encoding",
                          printable(text.encoding)));
  if (const size_t zero = text.content.find('\0'); zero != std::string::npos) {
    text.fail(zero, "binary data; save the network as text, or give --encoding");
  }
  if (trimmed(text.content).empty())
    text.fail(0, fmt::format("the file is empty; it should list {}", contents));
  return text;
}

}  // namespace rarenet

#include "host/base/strings.hpp"

#include <fmt/core.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <memory>
#include <numeric>
#include <set>

namespace rarenet {
namespace {

char fold(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c + 32) : c; }
unsigned byte_at(std::string_view text, size_t index) {
  return static_cast<unsigned char>(text[index]);
}

std::string normalised(std::string_view text, int form) {
  // Sorting a run of marks takes quadratic time, and no name is this long.
  constexpr size_t kLongestName = 2000;
  utf8proc_uint8_t* result = nullptr;
  const utf8proc_ssize_t length =
      text.size() > kLongestName
          ? -1
          : utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text),
                         &result, static_cast<utf8proc_option_t>(UTF8PROC_STABLE | form));
  const std::unique_ptr<void, void (*)(void*)> owner(result, std::free);
  return length < 0 ? std::string(text) : std::string(result, result + length);
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  static constexpr std::array<std::string_view, 4> kWideSpaces{"\u00A0", "\u202F", "\u200B",
                                                               "\uFEFF"};
  for (size_t before = 0; before != text.size();) {
    while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
    before = text.size();
    if (text.empty() || (byte_at(text, 0) | byte_at(text, text.size() - 1)) < 0x80) break;
    for (const std::string_view space : kWideSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string lowercase(std::string_view text) {
  std::string lower(text);
  for (size_t i = 0; i < text.size(); ++i) {
    const unsigned code = byte_at(text, i);
    const bool latin_capital =
        i > 0 && byte_at(text, i - 1) == 0xC3 && code >= 0x80 && code <= 0x9E && code != 0x97;
    lower[i] = latin_capital ? static_cast<char>(code + 32) : fold(text[i]);
  }
  return lower;
}

bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, fold, fold);
}

bool is_among(std::string_view word, std::string_view list) {
  if (word.empty() || std::ranges::count(word, ' ') > 0) return false;
  for (size_t at = list.find(word); at != std::string_view::npos; at = list.find(word, at + 1)) {
    const size_t end = at + word.size();
    if ((at == 0 || list[at - 1] == ' ') && (end == list.size() || list[end] == ' ')) return true;
  }
  return false;
}

std::string composed(std::string_view text) {
  return may_need_composing(text) ? normalised(text, UTF8PROC_COMPOSE) : std::string(text);
}

std::string with_narrow_forms(std::string_view text) {
  return may_have_wide_forms(text) ? normalised(text, UTF8PROC_COMPOSE | UTF8PROC_COMPAT)
                                   : std::string(text);
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  for (const char c : text) {
    if (c == separator) {
      parts.emplace_back();
    } else {
      parts.back() += c;
    }
  }
  return parts;
}

std::string printable(std::string_view text) {
  std::string safe;
  for (size_t i = 0; i < text.size(); ++i) {
    const unsigned code = byte_at(text, i);
    if (code < 0x20 || code == 0x7F) {
      safe += fmt::format("\\x{:02x}", code);
    } else if (code == 0xC2 && i + 1 < text.size() && byte_at(text, i + 1) < 0xA0) {
      safe += fmt::format("\\u{:04x}", byte_at(text, ++i));
    } else {
      safe += text[i];
    }
  }
  return safe;
}

std::string in_quotes(std::string_view text) {
  size_t length = std::min<size_t>(text.size(), 60);
  while (length > 0 && length < text.size() && (byte_at(text, length) & 0xC0) == 0x80) --length;
  return fmt::format("\"{}{}\"", printable(text.substr(0, length)),
                     length < text.size() ? "..." : "");
}

size_t edit_distance(std::string_view a, std::string_view b) {
  constexpr size_t kLongest = 64;
  a = a.substr(0, kLongest);
  b = b.substr(0, kLongest);
  std::array<size_t, kLongest + 1> row{};
  std::iota(row.begin(), row.end(), 0);
  for (const char c : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 0; j < b.size(); ++j) {
      const size_t substitute = diagonal + (fold(c) == fold(b[j]) ? 0 : 1);
      diagonal = row[j + 1];
      row[j + 1] = std::min({substitute, row[j] + 1, diagonal + 1});
    }
  }
  return row[b.size()];
}

std::string suggestions(std::string_view wanted, const std::vector<std::string_view>& candidates) {
  std::set<std::pair<size_t, std::string_view>> nearest;
  for (const std::string_view candidate : candidates) {
    if (candidate.empty()) continue;
    nearest.emplace(edit_distance(wanted, candidate), candidate);
    if (nearest.size() > 3) nearest.erase(std::prev(nearest.end()));
  }
  std::string list;
  for (const auto& [distance, name] : nearest)
    list += (list.empty() ? "" : " or ") + in_quotes(name);
  return list.empty() ? "" : " Did you mean " + list + "?";
}

}  // namespace rarenet

#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace rarenet {

inline bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Without leading and trailing white space, no-break and zero-width spaces included.
std::string_view trimmed(std::string_view text);

/// Folds ASCII and Latin-1 letters.
std::string lowercase(std::string_view text);

bool equal_ignoring_case(std::string_view a, std::string_view b);

/// Whether the word is one of those in a list parted by spaces.
bool is_among(std::string_view word, std::string_view list);

/// Whether composed() could change the text.
inline bool may_need_composing(std::string_view text) {
  unsigned char highest = 0;
  for (const char c : text) highest = std::max(highest, static_cast<unsigned char>(c));
  return highest >= 0xCC;  // The first byte of U+0300, where the combining marks begin.
}

/// In Unicode's form C, so that an accent is the same however it was typed.
std::string composed(std::string_view text);

/// East Asian keyboards type letters, digits and brackets in full-width forms too.
inline bool may_have_wide_forms(std::string_view text) {
  return may_need_composing(text) && (text.find('\xEF') != std::string_view::npos ||
                                      text.find("\u3000") != std::string_view::npos);
}

/// With those forms as the usual ones.
std::string with_narrow_forms(std::string_view text);

/// Removes the first line from `text`, and returns it without its line end.
std::string_view take_line(std::string_view& text);

std::vector<std::string> split(std::string_view text, char separator);

/// With control characters spelled out, so that a user's text cannot steer a terminal.
std::string printable(std::string_view text);

/// Printable, in quotes, and cut short if long: for messages.
std::string in_quotes(std::string_view text);

size_t edit_distance(std::string_view a, std::string_view b);

/// " Did you mean ...?" with the few closest candidates, or nothing if there are none.
std::string suggestions(std::string_view wanted, const std::vector<std::string_view>& candidates);

}  // namespace rarenet

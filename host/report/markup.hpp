#pragma once

#include <string>
#include <string_view>

#include "host/base/strings.hpp"

namespace rarenet {

/// Every piece of a user's text goes through this on its way into a page.
inline std::string escaped(std::string_view text) {
  std::string safe;
  for (const char c : printable(text)) {
    const bool is_markup = c == '&' || c == '<' || c == '>' || c == '"' || c == '\'';
    safe += is_markup ? "&#" + std::to_string(c) + ";" : std::string(1, c);
  }
  return safe;
}

}  // namespace rarenet

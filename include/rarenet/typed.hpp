// Option values as people type them, for programs that offer the command's options.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#pragma GCC visibility push(default)
namespace rarenet::typed {

/// Such as "0.001", "1e-3" or "0.1%". Throws InputError, with `option` as the place.
double number(const std::string& option, std::string_view text);

/// Such as "4" or "1e6", from 0 to `most`. Throws in the same way.
std::uint64_t whole_number(const std::string& option, std::string_view text, std::uint64_t most);

struct Amount {
  double value = 0;
  std::string unit{};  ///< Empty if none was typed.
};

/// Such as "30", "10G", "1.5 MW" or "inf". Throws in the same way.
Amount amount(const std::string& option, std::string_view text);

/// The items of a list that is parted by commas.
std::vector<std::string> list(std::string_view text);

/// With control characters spelled out, so that it is safe to show on a terminal.
std::string shown(std::string_view text);

}  // namespace rarenet::typed
#pragma GCC visibility pop

#include "host/io/text/number_formats.hpp"

#include "host/base/strings.hpp"

namespace rarenet {

NumberFormat built_in_format(unsigned id) {
  const auto is_in = [&](unsigned first, unsigned last) { return id >= first && id <= last; };
  if (is_in(9, 10) || is_in(67, 68)) return {NumberFormat::Kind::kPercent};
  // From 27 on, but for 45 to 47, they are those of East Asia and Thailand.
  const bool is_time =
      is_in(14, 22) || is_in(27, 36) || is_in(45, 47) || is_in(50, 58) || is_in(71, 81);
  return {is_time ? NumberFormat::Kind::kTime : NumberFormat::Kind::kPlain};
}

/// Only the first section counts, which is that of positive numbers.
NumberFormat parse_number_format(std::string_view code) {
  std::string suffix;
  bool is_scaled = false;  // Each comma after the last digit divides by a thousand.
  while (!code.empty() && code[0] != ';') {
    const char c = code[0];
    size_t length = 1;
    if (c == '"' || c == '[') {
      const std::string_view inside = code.substr(1, code.find(c == '"' ? '"' : ']', 1) - 1);
      length = inside.size() + 2;
      if (c == '"') suffix += inside;
      // Brackets hold a colour, a condition, a currency, or a time that has passed.
      if (c == '[' && is_among(lowercase(inside), "h hh m mm s ss"))
        return {NumberFormat::Kind::kTime};
    } else if (c == '\\' || c == '_' || c == '*') {
      length = 2;
      if (c == '\\') suffix += code.substr(1, 1);
    } else if (c == '%') {
      return {NumberFormat::Kind::kPercent};
    } else if (std::string_view("ymdhsYMDHS").find(c) != std::string_view::npos) {
      return {NumberFormat::Kind::kTime};
    } else if (c == '0' || c == '#' || c == '?' ||
               equal_ignoring_case(code.substr(0, 7), "general")) {
      length = (c | 0x20) == 'g' ? 7 : 1;
      suffix.clear();
      is_scaled = false;
    } else if (c == ',') {
      is_scaled = true;
    } else {
      suffix += c;
    }
    code.remove_prefix(std::min(length, code.size()));
  }
  return {NumberFormat::Kind::kPlain, std::string(is_scaled ? "" : trimmed(suffix))};
}

}  // namespace rarenet

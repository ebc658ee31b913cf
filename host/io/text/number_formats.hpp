// What a spreadsheet's number format makes of a stored number (ECMA-376, part 1, 18.8.30 and 31).
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace rarenet {

struct NumberFormat {
  enum class Kind : uint8_t { kPlain, kPercent, kTime };
  Kind kind = Kind::kPlain;
  /// Text that is shown after the number as it is stored, as the "MW" of `0.0 "MW"`.
  std::string suffix{};
};

NumberFormat built_in_format(unsigned id);
NumberFormat parse_number_format(std::string_view code);

}  // namespace rarenet

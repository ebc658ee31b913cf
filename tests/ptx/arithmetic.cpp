// What each computing instruction does to one lane's inputs.
#include <algorithm>
#include <bit>
#include <cmath>

#include "tests/ptx/program.hpp"

namespace ptx {
namespace {

using Table = std::map<std::string, Operation, std::less<>>;
using Wide = __int128;

Wide whole(const Instruction& self, uint64_t raw) {
  const uint64_t value = self.type.extend(raw);
  return self.type.kind == 's' ? Wide{static_cast<int64_t>(value)} : Wide{value};
}

/// Rounding a double result to single precision is exact for +, -, *, / and the square root.
double real(Type type, uint64_t raw) {
  return type.bits == 64 ? std::bit_cast<double>(raw)
                         : std::bit_cast<float>(static_cast<uint32_t>(raw));
}

uint64_t raw_of(Type type, double value) {
  return type.bits == 64 ? std::bit_cast<uint64_t>(value)
                         : std::bit_cast<uint32_t>(static_cast<float>(value));
}

uint64_t low_bits(uint64_t count) {
  return count >= 64 ? ~uint64_t{0} : (uint64_t{1} << count) - 1;
}

uint64_t high_product(const Instruction& self, const Inputs& in) {
  using Unsigned = unsigned __int128;
  return static_cast<uint64_t>(static_cast<Unsigned>(whole(self, in[0])) *
                                   static_cast<Unsigned>(whole(self, in[1])) >>
                               self.type.bits);
}

uint64_t extract_field(const Instruction& self, const Inputs& in) {
  const uint64_t length = std::min<uint64_t>(in[2] & 255, 64);
  if (length == 0) return 0;
  return Type{self.type.kind, static_cast<int>(length)}.extend(
      static_cast<uint64_t>(whole(self, in[0]) >> std::min<uint64_t>(in[1] & 255, 64)));
}

uint64_t insert_field(const Instruction& /*self*/, const Inputs& in) {
  const uint64_t field = low_bits(in[3] & 255) << (in[2] & 63);
  return (in[1] & ~field) | (in[0] << (in[2] & 63) & field);
}

uint64_t pair_of(const Inputs& in) { return in[1] << 32 | static_cast<uint32_t>(in[0]); }

uint64_t permute_bytes(const Instruction& /*self*/, const Inputs& in) {
  uint64_t result = 0;
  for (int byte = 0; byte < 4; ++byte) {
    const uint64_t choice = in[2] >> 4 * byte;
    const uint64_t value = pair_of(in) >> 8 * (choice & 7) & 255;
    result |= ((choice & 8) == 0 ? value : (value >> 7) * 255) << 8 * byte;
  }
  return result;
}

uint64_t reverse_bits(const Instruction& self, const Inputs& in) {
  uint64_t result = 0;
  for (int bit = 0; bit < self.type.bits; ++bit) result = result << 1 | (in[0] >> bit & 1);
  return result;
}

// `a` and `b` are the first two inputs as numbers of the instruction's type; `in` has all, raw.
#define WHOLE(expression)                               \
  [](const Instruction& self, const Inputs& in) {       \
    [[maybe_unused]] const Wide a = whole(self, in[0]); \
    [[maybe_unused]] const Wide b = whole(self, in[1]); \
    return static_cast<uint64_t>(expression);           \
  }
#define REAL(expression)                                      \
  [](const Instruction& self, const Inputs& in) {             \
    const double a = real(self.type, in[0]);                  \
    [[maybe_unused]] const double b = real(self.type, in[1]); \
    return raw_of(self.type, expression);                     \
  }

const Table& bit_operations() {
  static const Table table{
      {"mov", WHOLE(in[0])},
      {"selp", WHOLE((in[2] & 1) != 0 ? in[0] : in[1])},
      {"exch", WHOLE(in[1])},
      {"cas", WHOLE(a == b ? in[2] : in[0])},
  };
  return table;
}

const Table& whole_operations() {
  static const Table table{
      {"add", WHOLE(a + b)},
      {"sub", WHOLE(a - b)},
      {"neg", WHOLE(-a)},
      {"abs", WHOLE(a < 0 ? -a : a)},
      {"min", WHOLE(std::min(a, b))},
      {"max", WHOLE(std::max(a, b))},
      {"div", WHOLE(b == 0 ? -1 : a / b)},
      {"rem", WHOLE(b == 0 ? -1 : a % b)},
      {"mul.lo", WHOLE(in[0] * in[1])},
      {"mad.lo", WHOLE(in[0] * in[1] + in[2])},
      {"mul.wide", WHOLE(a * b)},
      {"mad.wide", WHOLE(a * b + in[2])},
      {"mul.hi", high_product},
      {"mad.hi", WHOLE(high_product(self, in) + in[2])},
      {"and", WHOLE(a & b)},
      {"or", WHOLE(a | b)},
      {"xor", WHOLE(a ^ b)},
      {"not", WHOLE(~a)},
      {"shl", WHOLE(static_cast<uint32_t>(in[1]) > 63 ? 0 : in[0] << (in[1] & 63))},
      {"shr", WHOLE(a >> std::min(static_cast<uint32_t>(in[1]), 64U))},
      {"shf.l.wrap", WHOLE(pair_of(in) << (in[2] & 31) >> 32)},
      {"shf.r.wrap", WHOLE(pair_of(in) >> (in[2] & 31))},
      {"popc", WHOLE(std::popcount(self.type.extend(in[0])))},
      {"clz", WHOLE(self.type.bits - std::bit_width(self.type.extend(in[0])))},
      {"bfind.shiftamt",
       WHOLE(a == 0 ? -1
                    : self.type.bits - static_cast<int>(std::bit_width(self.type.extend(in[0]))))},
      {"brev", reverse_bits},
      {"bfe", extract_field},
      {"bfi", insert_field},
      {"prmt", permute_bytes},
  };
  return table;
}

uint64_t fused_multiply_add(const Instruction& self, const Inputs& in) {
  const auto single = [&](int i) { return static_cast<float>(real(self.type, in[i])); };
  return raw_of(self.type, self.type.bits == 32
                               ? std::fma(single(0), single(1), single(2))
                               : std::fma(real(self.type, in[0]), real(self.type, in[1]),
                                          real(self.type, in[2])));
}

const Table& real_operations() {
  static const Table table{
      {"add", REAL(a + b)},
      {"sub", REAL(a - b)},
      {"mul", REAL(a * b)},
      {"div", REAL(a / b)},
      {"fma", fused_multiply_add},
      {"neg", REAL(-a)},
      {"abs", REAL(std::fabs(a))},
      {"min", REAL(std::fmin(a, b))},
      {"max", REAL(std::fmax(a, b))},
      {"sqrt", REAL(std::sqrt(a))},
      {"rcp", REAL(1 / a)},
      {"rcp.approx.ftz", REAL(1 / a)},
      {"copysign", REAL(std::copysign(b, a))},
  };
  return table;
}

#undef WHOLE
#undef REAL

// A comparison is the set of outcomes that make it true.
constexpr int kLess = 1, kEqual = 2, kGreater = 4, kUnordered = 8;

uint64_t compare(const Instruction& self, const Inputs& in) {
  const auto outcome = [](auto a, auto b) {
    return a < b ? kLess : a == b ? kEqual : a > b ? kGreater : kUnordered;
  };
  const int found = self.type.kind == 'f' ? outcome(real(self.type, in[0]), real(self.type, in[1]))
                                          : outcome(whole(self, in[0]), whole(self, in[1]));
  return (self.variant & found) != 0 ? 1 : 0;
}

void decode_comparison(std::string_view name, Instruction& instruction) {
  static const std::map<std::string_view, int> kinds{{"eq", kEqual},
                                                     {"ne", kLess | kGreater},
                                                     {"lt", kLess},
                                                     {"le", kLess | kEqual},
                                                     {"gt", kGreater},
                                                     {"ge", kGreater | kEqual},
                                                     {"lo", kLess},
                                                     {"ls", kLess | kEqual},
                                                     {"hi", kGreater},
                                                     {"hs", kGreater | kEqual},
                                                     {"num", kLess | kEqual | kGreater},
                                                     {"nan", kUnordered}};
  const bool or_unordered = name.size() == 3 && name.ends_with('u');
  const auto kind = kinds.find(or_unordered ? name.substr(0, 2) : name);
  if (kind == kinds.end()) return;
  instruction.variant = kind->second | (or_unordered ? kUnordered : 0);
  instruction.operation = compare;
}

/// The variant is the letter of the rounding to a whole number, or 0.
uint64_t convert(const Instruction& self, const Inputs& in) {
  const Type to = self.result;
  if (self.type.kind != 'f') {
    const Wide value = whole(self, in[0]);
    if (to.kind != 'f') return to.extend(static_cast<uint64_t>(value));
    return raw_of(to, to.bits == 32 ? static_cast<float>(value) : static_cast<double>(value));
  }
  double value = real(self.type, in[0]);
  if (self.variant == 'z') value = std::trunc(value);
  if (self.variant == 'n') value = std::nearbyint(value);
  if (self.variant == 'm') value = std::floor(value);
  if (self.variant == 'p') value = std::ceil(value);
  if (to.kind == 'f') return raw_of(to, value);
  const Wide limit = Wide{1} << (to.kind == 's' ? to.bits - 1 : to.bits);
  const Wide unbounded =
      std::isnan(value) ? 0 : static_cast<Wide>(std::clamp(value, -0x1p65, 0x1p65));
  return static_cast<uint64_t>(std::clamp<Wide>(unbounded, to.kind == 's' ? -limit : 0, limit - 1));
}

}  // namespace

void decode_arithmetic(const std::vector<std::string_view>& parts, Instruction& instruction) {
  std::string name;
  for (const std::string_view part : parts) {
    if (part != "rn") (name += name.empty() ? "" : ".") += part;  // The host rounds to nearest too.
  }
  if (const auto found = bit_operations().find(name); found != bit_operations().end()) {
    instruction.operation = found->second;
    return;
  }
  const auto is_double = [](Type type) { return type.kind == 'f' && type.bits == 64; };
  instruction.is_double = is_double(instruction.type) || is_double(instruction.result);
  const Table& table = instruction.type.kind == 'f' ? real_operations() : whole_operations();
  if (name.starts_with("setp.")) {
    decode_comparison(std::string_view(name).substr(5), instruction);
  } else if (name == "cvt" || name == "cvt.rzi" || name == "cvt.rni" || name == "cvt.rmi" ||
             name == "cvt.rpi") {
    instruction.variant = name == "cvt" ? 0 : name[5];
    instruction.operation = convert;
  } else if (const auto found = table.find(name); found != table.end()) {
    instruction.operation = found->second;
  }
}

}  // namespace ptx

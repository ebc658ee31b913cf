// Sorts opcodes into actions. A name or a qualifier that is not listed stops the run.
#include <algorithm>
#include <optional>

#include "tests/ptx/memory.hpp"

namespace ptx {
namespace {

using Parts = std::vector<std::string_view>;

std::optional<Type> as_type(std::string_view part) {
  if (part == "pred") return Type{'p', 1};
  for (const int bits : {8, 16, 32, 64}) {
    const bool known_kind = part.starts_with('b') || part.starts_with('u') ||
                            part.starts_with('s') || (part.starts_with('f') && bits > 16);
    if (known_kind && part.substr(1) == std::to_string(bits)) return Type{part[0], bits};
  }
  return std::nullopt;
}

/// Removes whichever of `words` the opcode has, and returns the position of the last, or -1.
int take(Parts& parts, std::initializer_list<std::string_view> words) {
  int found = -1;
  int position = 0;
  for (const std::string_view word : words) {
    if (std::erase(parts, word) > 0) found = position;
    ++position;
  }
  return found;
}

Space take_space(Parts& parts) {
  constexpr std::array kSpaces{Space::kGeneric, Space::kGlobal, Space::kGlobal,
                               Space::kShared,  Space::kLocal,  Space::kParam};
  return kSpaces[take(parts, {"global", "const", "shared", "local", "param"}) + 1];
}

void decode_access(Parts& parts, Instruction& instruction) {
  instruction.space = take_space(parts);
  instruction.synchronising =
      take(parts, {"volatile", "relaxed", "acquire", "release", "acq_rel"}) >= 0 ||
      instruction.action == Action::kAtomic;
  take(parts, {"v2", "v4", "nc", "ca", "cg", "cs", "cv", "wb", "wt", "gpu", "cta", "sys"});
  if (instruction.action != Action::kAtomic) return;
  decode_arithmetic(parts, instruction);
  parts.clear();
}

void decode_address_conversion(Parts& parts, Instruction& instruction) {
  instruction.variant = take(parts, {"to"}) >= 0 ? -1 : 1;
  instruction.space = take_space(parts);
  instruction.operation = [](const Instruction& self, const Inputs& in) {
    return in[0] + self.variant * window_of(self.space);
  };
}

}  // namespace

void decode_opcode(std::string_view opcode, Instruction& instruction) {
  Parts parts;
  bool typed = false;
  for (std::string_view rest = opcode; !rest.empty();) {
    const std::string_view part = rest.substr(0, rest.find('.'));
    rest.remove_prefix(std::min(rest.size(), part.size() + 1));
    if (const std::optional<Type> type = as_type(part)) {
      instruction.type = *type;
      if (!typed) instruction.result = *type;
      typed = true;
    } else {
      parts.push_back(part);
    }
  }
  if (const int access = take(parts, {"ld", "ldu", "st", "atom", "red"}); access >= 0) {
    instruction.action = access < 2    ? Action::kLoad
                         : access == 2 ? Action::kStore
                                       : Action::kAtomic;
    decode_access(parts, instruction);
  } else if (take(parts, {"cvta"}) >= 0) {
    decode_address_conversion(parts, instruction);
  } else if (take(parts, {"bar", "barrier"}) >= 0) {
    instruction.action = take(parts, {"warp"}) >= 0 ? Action::kWarpBarrier : Action::kBlockBarrier;
    take(parts, {"sync", "aligned"});
  } else if (take(parts, {"shfl"}) >= 0) {
    instruction.action = Action::kShuffle;
    instruction.variant = take(parts, {"sync", "up", "down", "bfly", "idx"});
  } else if (take(parts, {"vote"}) >= 0) {
    instruction.action = Action::kVote;
    instruction.variant = take(parts, {"sync", "all", "any", "ballot"});
  } else if (take(parts, {"membar", "fence", "nanosleep"}) >= 0) {
    instruction.action = Action::kNothing;
    parts.clear();
  } else if (const int control = take(parts, {"bra", "ret", "exit", "trap", "activemask"});
             control >= 0) {
    instruction.action = std::array{Action::kBranch, Action::kExit, Action::kExit, Action::kTrap,
                                    Action::kActiveMask}[control];
    take(parts, {"uni"});
  } else {
    decode_arithmetic(parts, instruction);
    parts.clear();
  }
  const bool needs_operation =
      instruction.action == Action::kCompute || instruction.action == Action::kAtomic;
  if (!parts.empty() || (needs_operation && instruction.operation == nullptr))
    throw Fault("unknown instruction " + std::string(opcode));
}

}  // namespace ptx

// Decoded PTX. Every operand is a register: constants and addresses get registers of their own.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "tests/ptx/interpreter.hpp"

namespace ptx {

inline constexpr int kLanes = 32;

struct Type {
  char kind = 'b';  ///< b, u, s, f or p.
  int bits = 64;

  /// The low bits of a register, sign-extended if the type is signed.
  uint64_t extend(uint64_t raw) const {
    const int spare = 64 - bits;
    return kind == 's' ? static_cast<uint64_t>(static_cast<int64_t>(raw << spare) >> spare)
                       : raw << spare >> spare;
  }
};

enum class Space : uint8_t { kGeneric, kGlobal, kShared, kLocal, kParam };

enum class Action : uint8_t {
  kCompute,
  kPack,
  kUnpack,
  kLoad,
  kStore,
  kAtomic,
  kBranch,
  kExit,
  kNothing,
  kTrap,
  kActiveMask,
  kBlockBarrier,
  kWarpBarrier,
  kShuffle,
  kVote,
};

struct Instruction;
using Inputs = std::array<uint64_t, 4>;
using Operation = uint64_t (*)(const Instruction&, const Inputs&);

struct Instruction {
  Action action = Action::kCompute;
  Operation operation = nullptr;
  Type type;    ///< The opcode's last type: that of the inputs.
  Type result;  ///< Its first type.
  Space space = Space::kGeneric;
  int variant = 0;             ///< Which comparison, rounding, shuffle or vote.
  bool synchronising = false;  ///< A volatile or atomic access.
  bool is_double = false;
  int guard = -1;
  bool guard_negated = false;
  bool input_negated = false;  ///< A vote on "!p".
  std::vector<int> outputs;
  std::vector<int> inputs;  ///< For a memory access, the address comes first.
  int64_t offset = 0;       ///< Added to the address; for a branch, its target.
  std::string text;
};

/// Sets all that the opcode alone decides. Throws Fault for an opcode that it does not know.
void decode_opcode(std::string_view opcode, Instruction& instruction);

/// The same for arithmetic, logic and conversions. `parts` is the opcode without its types.
void decode_arithmetic(const std::vector<std::string_view>& parts, Instruction& instruction);

struct Extent {
  size_t offset = 0;
  size_t size = 0;
};

struct Kernel {
  std::string name;
  std::vector<Instruction> code;
  int registers = 0;
  std::map<int, uint64_t> constants;
  std::map<int, std::string> specials;  ///< Registers such as %tid.x.
  std::vector<Extent> parameters;
  std::vector<Extent> shared;  ///< Static variables, with gaps between them that catch overruns.
  size_t dynamic_shared_offset = 0;
  size_t local_bytes = 0;
};

/// Decodes one kernel of a module.
Kernel parse_kernel(std::string_view module, const std::string& name);

}  // namespace ptx

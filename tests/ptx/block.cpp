#include "tests/ptx/block.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace ptx {

Block::Block(const Launch& launch, int index)
    : launch_(launch),
      index_(index),
      registers_(static_cast<size_t>(launch.kernel->registers) * launch.threads,
                 0x0101010101010101 * static_cast<uint64_t>(kPoison)),
      parameters_(launch.parameters),
      local_(launch.kernel->local_bytes * launch.threads, kPoison),
      shared_(*launch.kernel, launch.dynamic_shared, launch.threads) {
  for (int thread = 0; thread < launch.threads; ++thread) {
    for (const auto& [slot, value] : launch.kernel->constants) reg(thread, slot) = value;
    for (const auto& [slot, name] : launch.kernel->specials)
      reg(thread, slot) = special(name, thread);
  }
}

/// Launches have one dimension.
uint64_t Block::special(const std::string& name, int thread) const {
  const int lane = thread % kLanes;
  if (name == "%tid.x") return thread;
  if (name == "%ntid.x") return launch_.threads;
  if (name == "%ctaid.x") return index_;
  if (name == "%nctaid.x") return launch_.blocks;
  if (name.ends_with(".y") || name.ends_with(".z")) return name.starts_with("%n") ? 1 : 0;
  if (name == "%laneid") return lane;
  if (name == "%lanemask_lt") return (1U << lane) - 1;
  if (name == "%lanemask_le") return (2U << lane) - 1;
  if (name == "%lanemask_ge") return ~0U << lane;
  if (name == "%lanemask_gt") return ~1U << lane;
  throw Fault("unknown special register " + name);
}

std::byte* Block::locate(const Instruction& instruction, int thread, size_t bytes) {
  uint64_t address = reg(thread, instruction.inputs[0]) + instruction.offset;
  if (address % bytes != 0) throw Fault("misaligned access");
  Space space = instruction.space;
  if (space == Space::kGeneric && address >> 32 <= static_cast<uint64_t>(Space::kParam))
    space = static_cast<Space>(address >> 32);
  if (space <= Space::kGlobal) return global_memory().access(address, bytes, launch_.device);
  address = static_cast<uint32_t>(address);
  if (space == Space::kShared)
    return shared_.access(address, bytes, thread, instruction.action != Action::kLoad,
                          instruction.synchronising);
  const size_t size = space == Space::kLocal ? launch_.kernel->local_bytes : parameters_.size();
  if (address + bytes > size) throw Fault("overrun of local memory or of the parameters");
  return (space == Space::kLocal ? &local_[size * thread] : parameters_.data()) + address;
}

void Block::access_memory(const Instruction& instruction, int thread) {
  const size_t width = instruction.type.bits / 8;
  const std::vector<int>& inputs = instruction.inputs;
  const size_t items = instruction.action == Action::kStore
                           ? inputs.size() - 1
                           : std::max<size_t>(instruction.outputs.size(), 1);
  std::byte* const data = locate(instruction, thread, width * items);
  for (size_t item = 0; item < items; ++item) {
    if (instruction.action == Action::kStore) {
      std::memcpy(data + item * width, &reg(thread, inputs[item + 1]), width);
      continue;
    }
    uint64_t value = 0;
    std::memcpy(&value, data + item * width, width);
    if (instruction.action == Action::kAtomic) {
      const uint64_t updated = instruction.operation(
          instruction, {value, reg(thread, inputs[1]), reg(thread, inputs.back())});
      std::memcpy(data, &updated, width);
    }
    if (!instruction.outputs.empty())
      reg(thread, instruction.outputs[item]) = instruction.type.extend(value);
  }
}

void Block::compute(const Instruction& instruction, int first_thread, uint32_t lanes) {
  std::array<const uint64_t*, std::tuple_size_v<Inputs>> rows{};
  for (size_t i = 0; i < rows.size(); ++i)
    rows[i] = &reg(first_thread, instruction.inputs[i < instruction.inputs.size() ? i : 0]);
  uint64_t* const results = &reg(first_thread, instruction.outputs[0]);
  for (; lanes != 0; lanes &= lanes - 1) {
    const int lane = std::countr_zero(lanes);
    results[lane] = instruction.operation(
        instruction, {rows[0][lane], rows[1][lane], rows[2][lane], rows[3][lane]});
  }
}

void Block::perform(const Instruction& instruction, int thread) {
  const std::vector<int>& inputs = instruction.inputs;
  const std::vector<int>& outputs = instruction.outputs;
  switch (instruction.action) {
    case Action::kCompute:
      return compute(instruction, thread, 1);
    case Action::kPack: {
      const Type part{'b', instruction.type.bits / static_cast<int>(inputs.size())};
      uint64_t packed = 0;
      for (size_t i = 0; i < inputs.size(); ++i)
        packed |= part.extend(reg(thread, inputs[i])) << (i * part.bits);
      reg(thread, outputs[0]) = packed;
      break;
    }
    case Action::kUnpack: {
      const uint64_t packed = reg(thread, inputs[0]);
      for (size_t i = 0; i < outputs.size(); ++i)
        reg(thread, outputs[i]) = packed >> (i * instruction.type.bits / outputs.size());
      break;
    }
    case Action::kTrap:
      throw Fault("trap");
    case Action::kNothing:
      break;
    default:
      access_memory(instruction, thread);
  }
}

}  // namespace ptx

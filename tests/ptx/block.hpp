// The threads of one block, and what a single thread does at an instruction.
#pragma once

#include "tests/ptx/memory.hpp"

namespace ptx {

struct Launch {
  const Kernel* kernel;
  int device;
  int blocks;
  int threads;
  size_t dynamic_shared;
  std::vector<std::byte> parameters;
};

/// Runs the blocks one after another. Throws Fault.
void execute(const Launch& launch, Counts& counts);

class Block {
 public:
  Block(const Launch& launch, int index);

  uint64_t& reg(int thread, int slot) {
    return registers_[static_cast<size_t>(slot) * launch_.threads + thread];
  }
  SharedMemory& shared() { return shared_; }

  /// An instruction of kind kCompute, in some lanes of the warp that starts at `first_thread`.
  void compute(const Instruction& instruction, int first_thread, uint32_t lanes);

  /// Any instruction that involves no other thread and does not branch.
  void perform(const Instruction& instruction, int thread);

 private:
  uint64_t special(const std::string& name, int thread) const;
  std::byte* locate(const Instruction& instruction, int thread, size_t bytes);
  void access_memory(const Instruction& instruction, int thread);

  const Launch& launch_;
  int index_;
  std::vector<uint64_t> registers_;
  std::vector<std::byte> parameters_;
  std::vector<std::byte> local_;
  SharedMemory shared_;
};

}  // namespace ptx

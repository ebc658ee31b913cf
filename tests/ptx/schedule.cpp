// Decides which threads run next, and parks them at barriers, shuffles and votes.
#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <random>

#include "tests/ptx/block.hpp"

namespace ptx {
namespace {

template <class Visit>
void for_each_lane(uint32_t lanes, Visit visit) {
  for (; lanes != 0; lanes &= lanes - 1) visit(std::countr_zero(lanes));
}

struct Warp {
  int first_thread = 0;
  std::array<int, kLanes> next{};  ///< Each lane's instruction.
  uint32_t alive = 0;
  uint32_t parked = 0;

  uint32_t runnable() const { return alive & ~parked; }
};

class Scheduler {
 public:
  Scheduler(const Launch& launch, int index, Counts& counts)
      : code_(launch.kernel->code),
        block_(launch, index),
        counts_(counts),
        threads_(launch.threads),
        random_(settings().order + index) {
    for (int first = 0; first < threads_; first += kLanes)
      warps_.push_back({first, {}, ~0U >> (kLanes - std::min(kLanes, threads_ - first))});
  }

  void run() {
    while (std::ranges::any_of(warps_, &Warp::alive)) {
      if (std::ranges::none_of(warps_, &Warp::runnable)) pass_block_barrier();
      if (settings().order != 0) {
        run_one_thread(warps_[random_() % warps_.size()]);
        continue;
      }
      for (Warp& warp : warps_) run_together(warp);
    }
  }

 private:
  /// Lanes at the lowest instruction go first, which is how those that diverged meet again.
  void run_together(Warp& warp) {
    for (int slice = 0; slice < 10000 && warp.runnable() != 0; ++slice) {
      int lowest = std::numeric_limits<int>::max();
      for_each_lane(warp.runnable(), [&](int lane) { lowest = std::min(lowest, warp.next[lane]); });
      uint32_t lanes = 0;
      int others = std::numeric_limits<int>::max();
      for_each_lane(warp.runnable(), [&](int lane) {
        lanes |= warp.next[lane] == lowest ? 1U << lane : 0;
        others = warp.next[lane] == lowest ? others : std::min(others, warp.next[lane]);
      });
      // Plain arithmetic cannot part the lanes, so a run of it needs no scheduling.
      int at = lowest;
      for (; at + 1 < others && code_[at].action == Action::kCompute && code_[at].guard < 0; ++at) {
        count(code_[at], lanes);
        block_.compute(code_[at], warp.first_thread, lanes);
      }
      if (at > lowest) for_each_lane(lanes, [&](int lane) { warp.next[lane] = at; });
      issue(warp, lanes);
    }
  }

  void run_one_thread(Warp& warp) {
    if (warp.runnable() == 0) return;
    const auto start = static_cast<int>(random_() % kLanes);
    const uint32_t lane =
        1U << (start + std::countr_zero(std::rotr(warp.runnable(), start))) % kLanes;
    for (uint64_t slice = random_() % 64 + 1; slice > 0 && (warp.runnable() & lane) != 0; --slice)
      issue(warp, lane);
  }

  void count(const Instruction& instruction, uint32_t lanes) {
    const int active = std::popcount(lanes);
    ++counts_.warp_instructions;
    counts_.lane_instructions += active;
    if (instruction.is_double) counts_.double_instructions += active;
  }

  void issue(Warp& warp, uint32_t lanes) {
    const Instruction& instruction = code_[warp.next[std::countr_zero(lanes)]];
    count(instruction, lanes);
    int thread = 0;
    try {
      for_each_lane(lanes, [&](int lane) {
        thread = warp.first_thread + lane;
        step(warp, lane, instruction, lanes);
      });
      if (warp.parked != 0 &&
          (instruction.action >= Action::kWarpBarrier || instruction.action == Action::kExit))
        complete_collectives(warp);
    } catch (const Fault& fault) {
      throw Fault(fmt::format("{}, in thread {} at: {}", fault.what(), thread, instruction.text));
    }
  }

  void step(Warp& warp, int lane, const Instruction& instruction, uint32_t together) {
    const int thread = warp.first_thread + lane;
    const bool skipped = instruction.guard >= 0 && ((block_.reg(thread, instruction.guard) & 1) !=
                                                    0) == instruction.guard_negated;
    if (!skipped && instruction.action >= Action::kBlockBarrier) {
      warp.parked |= 1U << lane;
      return;
    }
    ++warp.next[lane];
    if (skipped) return;
    switch (instruction.action) {
      case Action::kBranch:
        warp.next[lane] = static_cast<int>(instruction.offset);
        break;
      case Action::kExit:
        warp.alive &= ~(1U << lane);
        break;
      case Action::kActiveMask:
        block_.reg(thread, instruction.outputs[0]) = together;
        break;
      default:
        block_.perform(instruction, thread);
    }
  }

  const Instruction& at(const Warp& warp, int lane) const { return code_[warp.next[lane]]; }

  uint32_t input(const Warp& warp, int lane, size_t index) {
    return static_cast<uint32_t>(
        block_.reg(warp.first_thread + lane, at(warp, lane).inputs[index]));
  }

  uint32_t member_mask(const Warp& warp, int lane) {
    return input(warp, lane, at(warp, lane).inputs.size() - 1);
  }

  void complete_collectives(Warp& warp) {
    for (uint32_t waiting = warp.parked; waiting != 0; waiting &= (waiting - 1) & warp.parked) {
      const int lane = std::countr_zero(waiting);
      const Instruction& instruction = at(warp, lane);
      if (instruction.action == Action::kBlockBarrier) continue;
      const uint32_t mask = member_mask(warp, lane);
      if ((mask >> lane & 1) == 0)
        throw Fault(fmt::format("bad mask: lane {} is not in its own mask {:#x}", lane, mask));
      const uint32_t members = mask & warp.alive;
      bool all_here = (members & ~warp.parked) == 0;
      for_each_lane(all_here ? members : 0, [&](int other) {
        all_here = all_here && at(warp, other).action == instruction.action &&
                   at(warp, other).variant == instruction.variant &&
                   member_mask(warp, other) == mask;
      });
      if (!all_here) continue;
      if (instruction.action == Action::kWarpBarrier)
        block_.shared().warp_barrier(warp.first_thread / kLanes, members);
      if (instruction.action == Action::kVote) vote(warp, members, instruction.variant);
      if (instruction.action == Action::kShuffle) shuffle(warp, members, instruction.variant);
      release(warp, members);
    }
  }

  static void release(Warp& warp, uint32_t lanes) {
    for_each_lane(lanes, [&](int lane) { ++warp.next[lane]; });
    warp.parked &= ~lanes;
  }

  /// Variants 1 to 3 are all, any and ballot.
  void vote(const Warp& warp, uint32_t members, int variant) {
    uint32_t ballot = 0;
    for_each_lane(members, [&](int lane) {
      ballot |= ((input(warp, lane, 0) & 1) != 0) != at(warp, lane).input_negated ? 1U << lane : 0;
    });
    const uint32_t result =
        variant == 3 ? ballot
                     : static_cast<uint32_t>(variant == 1 ? ballot == members : ballot != 0);
    for_each_lane(members, [&](int lane) {
      block_.reg(warp.first_thread + lane, at(warp, lane).outputs[0]) = result;
    });
  }

  /// Variants 1 to 4 are up, down, butterfly and index.
  void shuffle(const Warp& warp, uint32_t members, int variant) {
    std::array<uint32_t, kLanes> values{};
    for_each_lane(members, [&](int lane) { values[lane] = input(warp, lane, 0); });
    for_each_lane(members, [&](int lane) {
      const auto operand = static_cast<int>(input(warp, lane, 1) & 31);
      const auto segment = static_cast<int>(input(warp, lane, 2) >> 8 & 31);
      const int limit = (lane & segment) | (static_cast<int>(input(warp, lane, 2) & 31) & ~segment);
      const int wanted = std::array{lane - operand, lane + operand, lane ^ operand,
                                    (lane & segment) | (operand & ~segment)}
                             .at(variant - 1);
      const bool in_range = variant == 1 ? wanted >= limit : wanted <= limit;
      const int source = in_range ? wanted : lane;
      if ((members >> source & 1) == 0)
        throw Fault(
            fmt::format("bad mask: lane {} reads lane {}, which takes no part", lane, source));
      const std::vector<int>& outputs = at(warp, lane).outputs;
      block_.reg(warp.first_thread + lane, outputs[0]) = values[source];
      if (outputs.size() > 1) block_.reg(warp.first_thread + lane, outputs[1]) = in_range ? 1 : 0;
    });
  }

  /// Called when nobody can run. Then all threads must be at one and the same block barrier.
  void pass_block_barrier() {
    const Warp& first = *std::ranges::find_if(warps_, &Warp::alive);
    const Instruction& barrier = at(first, std::countr_zero(first.alive));
    int arrived = 0;
    for (const Warp& warp : warps_) {
      for_each_lane(warp.alive, [&](int lane) { arrived += &at(warp, lane) == &barrier ? 1 : 0; });
    }
    if (barrier.action != Action::kBlockBarrier || arrived != threads_) {
      throw Fault(fmt::format("deadlock or divergent barrier: {} of {} threads wait at: {}",
                              arrived, threads_, barrier.text));
    }
    block_.shared().block_barrier();
    for (Warp& warp : warps_) release(warp, warp.alive);
  }

  const std::vector<Instruction>& code_;
  Block block_;
  Counts& counts_;
  int threads_;
  std::mt19937_64 random_;
  std::vector<Warp> warps_;
};

}  // namespace

void execute(const Launch& launch, Counts& counts) {
  for (int block = 0; block < launch.blocks; ++block) Scheduler(launch, block, counts).run();
}

}  // namespace ptx

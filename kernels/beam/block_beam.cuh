// One beam of `sweep` in one block. It makes the CPU's states in the CPU's order, so the two differ
// only in how sums are rounded. All threads call each function together.
#pragma once

#include <cub/block/block_scan.cuh>

#include "kernels/beam/beam_view.hpp"
#include "kernels/cuda/device_machine.cuh"

namespace rarenet {

class BlockBeam {
  template <class T>
  using Scan = cub::BlockScan<T, kMostBlockThreads, cub::BLOCK_SCAN_WARP_SCANS>;

 public:
  struct Shared {
    Scan<uint64_t>::TempStorage whole;
    Scan<double>::TempStorage real;
    uint32_t strata_in_use[2];
    double stratum_weight[BeamView::kStrata];
  };

  RARENET_DEVICE BlockBeam(const BeamView& view, Scratch& scratch, Shared& shared)
      : view_(view), trail_(view, scratch), shared_(shared) {}

  /// Every thread gets the total weight of the part's colourings.
  RARENET_DEVICE Scaled sweep(const BeamPart& part, DeviceStream& stream) {
    __syncthreads();
    if (thread() == 0) {
      for (int word = 0; word < view_.words; ++word) trail_.beam.bits[word] = 0;
      trail_.beam.weight[0] = 1;
      trail_.beam.progress[0] = 0;
    }
    trail_.beam.count = 1;
    Scaled total = part.scale;
    for (int step = 0; step < view_.steps && !total.is_zero(); ++step) {
      branch(part, step);
      total = total * thin(step, uniform(stream.next()));
    }
    __syncthreads();
    return trail_.beam.count == 0 ? Scaled{} : total * trail_.beam.weight[0];
  }

  RARENET_DEVICE const BlockTrail& trail() const { return trail_; }

  /// Every thread gets the same bits.
  RARENET_DEVICE double sum(double value) const {
    double total = 0;
    __syncthreads();
    Scan<double>(shared_.real).InclusiveSum(value, value, total);
    return total;
  }

 private:
  static constexpr uint32_t kFree = ~0U;

  RARENET_DEVICE static int thread() { return static_cast<int>(threadIdx.x); }

  RARENET_DEVICE uint64_t sum_before(uint64_t value, uint64_t& total) const {
    __syncthreads();
    Scan<uint64_t>(shared_.whole).ExclusiveSum(value, value, total);
    return value;
  }

  template <class Body>
  RARENET_DEVICE static void share(int count, Body body) {
#pragma unroll 1
    for (int index = thread(); index < count; index += kMostBlockThreads) body(index);
  }

  /// A thread for each move.
  RARENET_DEVICE void branch(const BeamPart& part, int index) {
    const BeamStep& step = part.steps[index];
    const int bits = view_.table_bits(trail_.beam.count);
    const int moves = trail_.beam.count * view_.choices;
    share(1 << bits, [&](int place) {
      trail_.holder[place] = trail_.claim[place] = kFree;
      trail_.state_at[place] = BeamView::kNone;
    });
    trail_.next.count = 0;
    for (int move = thread(); move - thread() < moves; move += kMostBlockThreads) {
      __syncthreads();
      const int from = move / view_.choices;
      const int choice = move - from * view_.choices;
      double weight = 0;
      float progress = 0;
      if (move < moves)
        view_.weigh<0, 1>(part, step, trail_.beam, from, choice, &weight, &progress);
      const bool is_made = weight >= BeamView::kLeastWeight;
      const uint64_t hash =
          is_made ? view_.apply(step, index, view_.words, trail_.beam.bits + from * view_.words,
                                choice, bits_of(move))
                  : 0;
      __syncthreads();
      add_in_order(index, move, is_made ? place_of(move, hash, bits) : -1, weight, progress);
    }
    __syncthreads();
  }

  RARENET_DEVICE uint64_t* bits_of(uint32_t move) const {
    return trail_.move_bits + move * view_.words;
  }

  RARENET_DEVICE int place_of(int move, uint64_t hash, int bits) const {
    for (auto place = static_cast<int>(hash >> (64 - bits));;
         place = (place + 1) & ((1 << bits) - 1)) {
      const uint32_t holder = atomicCAS(&trail_.holder[place], kFree, static_cast<uint32_t>(move));
      if (holder == kFree || BeamView::are_equal(bits_of(holder), bits_of(move), view_.words))
        return place;
    }
  }

  /// In each round, the earliest move that waits for a state is added to it. `place` is -1 for
  /// none.
  RARENET_DEVICE void add_in_order(int index, int move, int place, double weight, float progress) {
    for (bool any_waits = true; any_waits;) {
      if (place >= 0) atomicMin(&trail_.claim[place], static_cast<uint32_t>(move));
      __syncthreads();
      const bool has_turn = place >= 0 && trail_.claim[place] == static_cast<uint32_t>(move);
      const bool is_first = has_turn && trail_.state_at[place] == BeamView::kNone;
      // One scan numbers the new states, in its low half, and counts the moves that must wait.
      uint64_t totals = 0;
      const uint64_t before =
          sum_before((is_first ? 1 : 0) | uint64_t{place >= 0 && !has_turn} << 32, totals);
      if (is_first) {
        const int to = trail_.state_at[place] = trail_.next.count + static_cast<uint32_t>(before);
        for (int word = 0; word < view_.words; ++word)
          trail_.next.bits[to * view_.words + word] = bits_of(move)[word];
      }
      if (has_turn) {
        view_.arrive(trail_, index, move, trail_.state_at[place], is_first, weight, progress);
        trail_.claim[place] = kFree;
        place = -1;
      }
      trail_.next.count += static_cast<int>(static_cast<uint32_t>(totals));
      any_waits = totals >> 32 != 0;
      __syncthreads();
    }
  }

  /// Systematic sampling by a scan, in fixed point so that no survivor is counted twice or lost.
  RARENET_DEVICE double thin(int index, double start) {
    constexpr int kPoint = 46;
    constexpr double kOne = uint64_t{1} << kPoint;
    const BeamView::Layer next = trail_.next;
    double own = 0;
    share(next.count, [&](int i) { own += next.weight[i]; });
    const double total = sum(own);
    trail_.beam.count = 0;
    if (total == 0) return 0;
    const double rate = next.count > view_.width ? survival_rate(index, total) : 0;
    auto position = static_cast<uint64_t>(start * kOne);
    for (int i = thread(); i - thread() < next.count; i += kMostBlockThreads) {
      const double chance = i >= next.count ? 0
                            : rate > 0      ? smaller(trail_.priority[i] * rate, 1.0)
                                            : 1;
      const auto length = static_cast<uint64_t>(floor(chance * kOne + 0.5));
      uint64_t all = 0;
      const uint64_t before = position + sum_before(length, all);
      if ((before + length) >> kPoint > before >> kPoint)
        view_.keep(trail_, index, view_.words, i, static_cast<int>(before >> kPoint),
                   next.weight[i] * (1 / total) / chance);
      position += all;
    }
    trail_.beam.count = static_cast<int>(position >> kPoint);
    return total;
  }

  /// Sets the priorities, and returns a multiple of them that lets at most `width` survive. A
  /// thread reads only the strata and priorities that it wrote.
  RARENET_DEVICE double survival_rate(int index, double total) const {
    const BeamView::Layer next = trail_.next;
    if (thread() < 2) shared_.strata_in_use[thread()] = 0;
    __syncthreads();
    share(next.count, [&](int i) {
      const int stratum = trail_.stratum[i] = view_.stratum_of(next, index, view_.words, i);
      atomicOr(&shared_.strata_in_use[stratum >> 5], 1U << (stratum & 31));
    });
    __syncthreads();
    const uint64_t in_use = uint64_t{shared_.strata_in_use[1]} << 32 | shared_.strata_in_use[0];
    for (uint64_t left = in_use; left != 0; left &= left - 1) {
      double own = 0;
      share(next.count,
            [&](int i) { own += trail_.stratum[i] == lowest_bit(left) ? next.weight[i] : 0; });
      const double factor = BeamView::priority_factor(sum(own), total, count_bits(in_use));
      if (thread() == 0) shared_.stratum_weight[lowest_bit(left)] = factor;
    }
    __syncthreads();
    share(next.count, [&](int i) {
      trail_.priority[i] = next.weight[i] * shared_.stratum_weight[trail_.stratum[i]];
    });
    double rate = view_.width;
    for (int round = 0; round < BeamView::kRefinements; ++round) {
      double whole = 0;
      double light = 0;
      share(next.count, [&](int i) {
        const bool is_light = trail_.priority[i] * rate < 1;
        whole += is_light ? 0 : 1;
        light += is_light ? trail_.priority[i] : 0;
      });
      light = sum(light);
      if (light < 1e-280) break;
      rate = larger(rate, (view_.width - sum(whole)) / light);
    }
    return rate;
  }

  const BeamView& view_;
  BlockTrail trail_;
  Shared& shared_;
};

}  // namespace rarenet

// One beam of `sweep` on one thread of the CPU.
#pragma once

#include "kernels/beam/beam_view.hpp"

namespace rarenet {

struct BeamKernel : BeamView {
  struct State : Trail {
    RARENET_HD State(const BeamKernel& kernel, Scratch& scratch)
        : Trail(kernel, scratch),
          table(scratch.take<uint16_t>(kernel.table_size())),
          stratum_weight(scratch.take<double>(kStrata)),
          draw(kernel, scratch) {}

    Array<uint16_t> table;
    Array<double> stratum_weight;
    Draw draw;
  };

  /// On a GPU a block runs a beam, with this much scratch for each of its threads.
  size_t block_scratch_bytes() const {
    Scratch shared;
    Scratch own;
    [[maybe_unused]] const BlockTrail trail(*this, shared);
    [[maybe_unused]] const Draw draw(*this, own);
    return own.bytes() + (shared.bytes() / kMostBlockThreads / 8 + 1) * 8;
  }

  /// `visit` sees each failed state that is drawn, with its part of the replication's value.
  template <class Machine, class Stream, class Visit = IgnoreFailures>
  RARENET_HD Scaled replicate(State state, Stream& stream, Visit visit = {}) const {
    Scaled value;
    for (int index = 0; index < parts.size(); ++index) {
      const BeamPart& part = parts[index];
      stream.seek(segment_of(index));
      const Scaled total =
          words == 1 ? sweep<1>(part, state, stream) : sweep<0>(part, state, stream);
      for (int draw = 0; draw < draws && !total.is_zero(); ++draw) {
        stream.seek(segment_of(index, draw));
        const Scaled weight =
            total / count_colourings(part, state, state.draw, stream) * (1.0 / draws);
        visit(state.draw.present, weight);
        value = value + weight;
      }
    }
    return value;
  }

 private:
  template <int kWords, class Stream>
  RARENET_HD Scaled sweep(const BeamPart& part, State& state, Stream& stream) const {
    for (int word = 0; word < words; ++word) state.beam.bits[word] = 0;
    state.beam.weight[0] = 1;
    state.beam.progress[0] = 0;
    state.beam.count = 1;
    Scaled total = part.scale;
    for (int step = 0; step < steps && !total.is_zero(); ++step) {
      branch<kWords>(part, step, state);
      total = total * thin<kWords>(step, state, uniform(stream.next()));
    }
    return state.beam.count == 0 ? Scaled{} : total * state.beam.weight[0];
  }

  /// Makes every choice in every state, and adds up the weights of equal states.
  template <int kWords>
  RARENET_HD void branch(const BeamPart& part, int index, State& state) const {
    const int length = kWords > 0 ? kWords : words;
    const BeamStep step = part.steps[index];
    const int bits = table_bits(state.beam.count);
    state.table.fill(1 << bits, kNone);
    const Layer beam = state.beam;
    int count = 0;
    for (int from = 0; from < beam.count; ++from) {
      double weights[3];
      float progress[3];
      weigh<kWords, 3>(part, step, beam, from, 0, weights, progress);
      for (int choice = 0; choice < 3; ++choice) {
        if (weights[choice] < kLeastWeight) continue;
        const uint64_t hash = apply(step, index, length, beam.bits + from * length, choice,
                                    state.next.bits + count * length);
        const int to = find_or_add(state, hash, bits, count, length);
        arrive(state, index, from * choices + choice, to, to == count, weights[choice],
               progress[choice]);
        count += static_cast<int>(to == count);
      }
    }
    state.next.count = count;
  }

  /// The first of the next layer's states that equals the one just written at `fresh`.
  RARENET_HD static int find_or_add(State& state, uint64_t hash, int bits, int fresh, int length) {
    for (auto place = static_cast<int>(hash >> (64 - bits));;
         place = (place + 1) & ((1 << bits) - 1)) {
      const int found = state.table[place];
      if (found == kNone) return state.table[place] = static_cast<uint16_t>(fresh);
      if (are_equal(state.next.bits + found * length, state.next.bits + fresh * length, length))
        return found;
    }
  }

  /// Keeps heavy states whole and samples the light ones systematically, so that each keeps its
  /// weight on average. Returns the total, which is divided out.
  template <int kWords>
  RARENET_HD double thin(int index, State& state, double position) const {
    const int length = kWords > 0 ? kWords : words;
    const Layer next = state.next;
    state.stratum_weight.fill(kStrata, 0);
    double total = 0;
    for (int i = 0; i < next.count; ++i) {
      const int stratum = stratum_of(next, index, length, i);
      state.stratum[i] = static_cast<uint16_t>(stratum);
      state.stratum_weight[stratum] += next.weight[i];
      total += next.weight[i];
    }
    state.beam.count = 0;
    if (total == 0) return 0;
    const double rate = next.count > width ? survival_rate(state, total) : 0;
    const double unit = 1 / total;
    int count = 0;
    for (int i = 0; i < next.count; ++i) {
      const double chance = rate > 0 ? smaller(state.priority[i] * rate, 1.0) : 1;
      position += chance;
      const int survives = static_cast<int>(position >= 1);
      position -= survives;
      keep(state, index, length, i, count, next.weight[i] * unit / chance);
      count += survives;
    }
    state.beam.count = count;
    return total;
  }

  /// Sets the priorities, and returns a multiple of them that lets at most `width` survive.
  RARENET_HD double survival_rate(State& state, double total) const {
    int in_use = 0;
    for (int stratum = 0; stratum < kStrata; ++stratum)
      in_use += static_cast<int>(state.stratum_weight[stratum] > 0);
    for (int stratum = 0; stratum < kStrata; ++stratum) {
      double& weight = state.stratum_weight[stratum];
      if (weight > 0) weight = priority_factor(weight, total, in_use);
    }
    const int count = state.next.count;
    for (int i = 0; i < count; ++i)
      state.priority[i] = state.next.weight[i] * state.stratum_weight[state.stratum[i]];
    double rate = width;
    for (int round = 0; round < kRefinements; ++round) {
      int whole = 0;
      double light = 0;
      for (int i = 0; i < count; ++i) {
        // As a mask, since a branch here would be a coin toss.
        const int64_t is_light = -static_cast<int64_t>(state.priority[i] * rate < 1);
        whole += 1 + static_cast<int>(is_light);
        light += bits_as<double>(bits_as<int64_t>(state.priority[i]) & is_light);
      }
      if (light < 1e-280) break;
      rate = larger(rate, (width - whole) / light);
    }
    return rate;
  }
};

}  // namespace rarenet

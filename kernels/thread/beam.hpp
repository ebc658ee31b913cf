// `sweep`: a sampled sweep over node sets, for networks that fail in very many equal ways.
//
// Colour each live node S or T, with terminal 0 in S and some terminal in T. A state of the shocks
// fits a colouring if every link between the colours is down, and a failed state with c components,
// k of them with terminals, fits (2^(k - 1) - 1) 2^(c - k) colourings. So u is the total weight of
// the colourings, times the mean of one over that count. A beam of partial colourings estimates the
// first, and draws from the beam the second.
#pragma once

#include "kernels/core/cut_events.hpp"
#include "kernels/criteria/islands.hpp"

namespace rarenet {

enum Colour : uint8_t { kInS, kInT, kDead };
enum GroupChoice : uint8_t { kGroupUp, kGroupDown };

/// Where a state keeps a colour, or whether a group is down.
struct BeamSlot {
  uint16_t word;
  uint8_t shift;
  uint8_t mask;  ///< 0 for what no later step needs.
};

/// What a choice does to a state. A flow steers the beam: the exponents of its factors add up to
/// the same for every colouring, and the part so far tells how much of a cut has been made.
struct BeamEffect {
  double factor;
  double if_struck;  ///< The factor of a link that a group has taken down.
  float progress;    ///< As a part of the flow.
};

/// A link from the step's node to an earlier one.
struct BeamLink {
  BeamSlot other;
  int first_group;  ///< Its groups' slots are group_slots[first_group .. last_group).
  int last_group;
  BeamEffect effects[3][3];  ///< By the other node's colour, then by this one's.
};

/// Colours a node, or decides a group.
struct BeamStep {
  NodeId node;    ///< -1 for a group.
  ShockId group;  ///< -1 for a node.
  BeamSlot own;
  int first_link;
  int last_link;
  BeamEffect effects[3];  ///< A choice whose factor is 0 is not made.
};

/// The colourings in which one given terminal is the first in T.
struct BeamPart {
  const BeamStep* steps;
  const BeamLink* links;
  Scaled scale;  ///< Undoes the steering.
};

struct BeamKernel {
  ModelView model;
  Range<BeamPart> parts;
  int steps;
  int words;    ///< Of a state.
  int choices;  ///< 3 if nodes can fail, and else 2.
  int width;    ///< How many states survive a step, on average at most.
  int draws;
  const uint64_t* kept;        ///< By step, `words` masks: what later steps need.
  const uint64_t* group_bits;  ///< The same: the open groups.
  const BeamSlot* group_slots;
  const uint32_t* thresholds;  ///< By shock: q * 2^32.
  ListsView<Literal> link_shocks;
  ListsView<Literal> node_shocks;

  static constexpr int kMostWidth = 16384;
  static constexpr uint16_t kNone = 0xFFFF;
  /// Strata of progress, times strata of open groups that are down.
  static constexpr int kStages = 12;
  static constexpr int kStrata = 4 * kStages;

  RARENET_HD int places() const { return width + 2; }
  RARENET_HD int table_size() const { return 2 << (binary_exponent(choices * places()) + 1); }

  struct Layer {
    RARENET_HD Layer(int states, int words, Scratch& scratch)
        : bits(scratch.take<uint64_t>(states * words)),
          weight(scratch.take<double>(states)),
          progress(scratch.take<float>(states)) {}

    Array<uint64_t> bits;
    Array<double> weight;
    Array<float> progress;
    int count = 0;
  };

  /// A move is a surviving state and a choice. Moves that reach the same state form a list, in
  /// which each has its chance against all those behind it.
  struct State {
    RARENET_HD State(const BeamKernel& kernel, Scratch& scratch)
        : beam(kernel.places(), kernel.words, scratch),
          next(kernel.choices * kernel.places() + 1, kernel.words, scratch),
          table(scratch.take<uint16_t>(kernel.table_size())),
          latest_move(scratch.take<uint16_t>(kernel.choices * kernel.places())),
          priority(scratch.take<double>(kernel.choices * kernel.places())),
          stratum(scratch.take<uint16_t>(kernel.choices * kernel.places())),
          stratum_weight(scratch.take<double>(kStrata)),
          move_of(scratch.take<uint16_t>(kernel.steps * kernel.places())),
          move_behind(scratch.take<uint16_t>(kernel.steps * kernel.choices * kernel.places())),
          move_chance(scratch.take<float>(kernel.steps * kernel.choices * kernel.places())),
          colour(scratch.take<uint8_t>(kernel.model.nodes)),
          present(scratch.take<uint8_t>(kernel.model.shocks)),
          link_down(scratch.take<uint8_t>(kernel.model.links)),
          islands(kernel.model, scratch) {}

    Layer beam;
    Layer next;
    Array<uint16_t> table;
    Array<uint16_t> latest_move;
    Array<double> priority;
    Array<uint16_t> stratum;
    Array<double> stratum_weight;
    Array<uint16_t> move_of;  ///< By step and survivor: the head of its list.
    Array<uint16_t> move_behind;
    Array<float> move_chance;
    Array<uint8_t> colour;
    Array<uint8_t> present;
    Array<uint8_t> link_down;
    Islands islands;
  };

  /// `visit` sees each failed state that is drawn, with its part of the replication's value.
  template <class Machine, class Stream, class Visit = IgnoreFailures>
  RARENET_HD Scaled replicate(State state, Stream& stream, Visit visit = {}) const {
    Scaled value;
    for (const BeamPart& part : parts) {
      const Scaled total =
          words == 1 ? sweep<1>(part, state, stream) : sweep<0>(part, state, stream);
      for (int draw = 0; draw < draws && !total.is_zero(); ++draw) {
        const Scaled weight = total / count_colourings(part, state, stream) * (1.0 / draws);
        visit(state.present, weight);
        value = value + weight;
      }
    }
    return value;
  }

 private:
  /// kWords is the number of words, or 0 if that is only known at run time.
  template <int kWords, class Stream>
  RARENET_HD Scaled sweep(const BeamPart& part, State& state, Stream& stream) const {
    state.beam.bits.fill(words, 0);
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
    const int table_bits = binary_exponent(choices * state.beam.count + 1) + 2;
    state.table.fill(1 << table_bits, kNone);
    const Layer beam = state.beam;
    const Layer next = state.next;
    int count = 0;
    for (int from = 0; from < beam.count; ++from) {
      const auto read = [&](BeamSlot slot) {
        return beam.bits[from * length + (kWords == 1 ? 0 : slot.word)] >> slot.shift & slot.mask;
      };
      double weights[3];
      float progress[3];
      for (int choice = 0; choice < 3; ++choice) {
        weights[choice] = beam.weight[from] * step.effects[choice].factor;
        progress[choice] = beam.progress[from] + step.effects[choice].progress;
      }
      for (int i = step.first_link; i < step.last_link; ++i) {
        const BeamLink& link = part.links[i];
        bool is_struck = false;
        for (int group = link.first_group; group < link.last_group; ++group)
          is_struck = is_struck || read(group_slots[group]) == kGroupDown;
        const BeamEffect* const effects = link.effects[read(link.other)];
        for (int choice = 0; choice < 3; ++choice) {
          weights[choice] *= is_struck ? effects[choice].if_struck : effects[choice].factor;
          progress[choice] += effects[choice].progress;
        }
      }
      for (int choice = 0; choice < 3; ++choice) {
        // The limit keeps subnormal numbers out; such a state has no weight that a double can show.
        if (weights[choice] < 1e-290) continue;
        uint64_t hash = 0;
        for (int word = 0; word < length; ++word) {
          const uint64_t own = word == step.own.word ? choice & step.own.mask : 0;
          const uint64_t bits = (beam.bits[from * length + word] & kept[index * length + word]) |
                                own << step.own.shift;
          next.bits[count * length + word] = bits;
          hash = (hash >> 29 ^ hash ^ bits ^ bits >> 32) * 0x9E3779B97F4A7C15;
        }
        const int to = find_or_add(state, hash, table_bits, count, length);
        const int move = from * choices + choice;
        const int stored = index * choices * places() + move;
        if (to == count) {
          ++count;
          next.weight[to] = weights[choice];
          next.progress[to] = progress[choice];
          state.move_behind[stored] = kNone;
        } else {
          next.weight[to] += weights[choice];
          state.move_behind[stored] = state.latest_move[to];
          state.move_chance[stored] = static_cast<float>(weights[choice] / next.weight[to]);
        }
        state.latest_move[to] = static_cast<uint16_t>(move);
      }
    }
    state.next.count = count;
  }

  /// The first of the next layer's states that equals the one just written at `fresh`.
  RARENET_HD static int find_or_add(State& state, uint64_t hash, int table_bits, int fresh,
                                    int length) {
    for (auto place = static_cast<int>(hash >> (64 - table_bits));;
         place = (place + 1) & ((1 << table_bits) - 1)) {
      const int found = state.table[place];
      if (found == kNone) return state.table[place] = static_cast<uint16_t>(fresh);
      int word = 0;
      while (word < length &&
             state.next.bits[found * length + word] == state.next.bits[fresh * length + word])
        ++word;
      if (word == length) return found;
    }
  }

  /// Keeps heavy states whole and samples the light ones systematically, so that each keeps its
  /// weight on average. Every stratum has a share of the beam whatever its weight, since the flow
  /// knows neither groups nor how many cuts lie ahead. Returns the total, which is divided out.
  template <int kWords>
  RARENET_HD double thin(int index, State& state, double position) const {
    const int length = kWords > 0 ? kWords : words;
    const Layer next = state.next;
    state.stratum_weight.fill(kStrata, 0);
    double total = 0;
    for (int i = 0; i < next.count; ++i) {
      uint64_t down = 0;
      for (int word = 0; word < length; ++word)
        down ^= next.bits[i * length + word] & group_bits[index * length + word];
      const float stage = smaller(larger(next.progress[i], 0.0F), 1.0F) * (kStages - 1) + 0.5F;
      const int stratum = static_cast<int>(stage) +
                          (down == 0 ? 0 : kStages * static_cast<int>(1 + down % 1021 % 3));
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
      for (int word = 0; word < length; ++word)
        state.beam.bits[count * length + word] = next.bits[i * length + word];
      state.beam.weight[count] = next.weight[i] * unit / chance;
      state.beam.progress[count] = next.progress[i];
      state.move_of[index * places() + count] = state.latest_move[i];
      count += survives;
    }
    state.beam.count = count;
    return total;
  }

  /// Sets the priorities, and returns a multiple of them that lets at most `width` survive.
  RARENET_HD double survival_rate(State& state, double total) const {
    constexpr double kShareByStrata = 0.3;
    constexpr int kRefinements = 2;
    int in_use = 0;
    for (int stratum = 0; stratum < kStrata; ++stratum)
      in_use += static_cast<int>(state.stratum_weight[stratum] > 0);
    for (int stratum = 0; stratum < kStrata; ++stratum) {
      double& weight = state.stratum_weight[stratum];
      if (weight > 0) weight = (1 - kShareByStrata) / total + kShareByStrata / in_use / weight;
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

  /// Walks back through the beam to a colouring, draws a state of the shocks that fits it, and
  /// returns how many colourings that state fits.
  template <class Stream>
  RARENET_HD Scaled count_colourings(const BeamPart& part, State& state, Stream& stream) const {
    for (ShockId shock = 0; shock < model.shocks; ++shock)
      state.present[shock] = static_cast<uint8_t>(stream.next() < thresholds[shock]);
    int dead = 0;
    for (int index = steps - 1, survivor = 0; index >= 0; --index) {
      const int base = index * choices * places();
      int move = state.move_of[index * places() + survivor];
      while (state.move_behind[base + move] != kNone &&
             uniform(stream.next()) >= state.move_chance[base + move])
        move = state.move_behind[base + move];
      survivor = choices == 2 ? move / 2 : move / 3;
      const auto choice = static_cast<uint8_t>(move - survivor * choices);
      const BeamStep& step = part.steps[index];
      if (step.node < 0) {
        state.present[step.group] = choice;
        continue;
      }
      state.colour[step.node] = choice;
      if (choice == kDead) {
        ++dead;
        state.present[force_clause(node_shocks[step.node], stream, state.present)] = 1;
      } else {
        for (const Literal literal : node_shocks[step.node]) state.present[literal.shock] = 0;
      }
    }
    for (LinkId link = 0; link < model.links; ++link) {
      int down = 0;
      for (const ShockId shock : model.shocks_of[link]) down += state.present[shock];
      if (state.colour[model.ends[link].a] + state.colour[model.ends[link].b] == kInS + kInT) {
        int shared = down;
        for (const Literal literal : link_shocks[link]) shared -= state.present[literal.shock];
        if (shared == 0)
          down = state.present[force_clause(link_shocks[link], stream, state.present)] = 1;
      }
      state.link_down[link] = static_cast<uint8_t>(down > 0);
    }
    state.islands.find(model, state.link_down, false);
    const int parted = state.islands.with_terminals();
    return Scaled::of(power_of_two(parted - 1) - 1, state.islands.count() - dead - parted);
  }
};

}  // namespace rarenet

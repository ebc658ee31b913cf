// `sweep`: a sampled sweep over node sets, for networks that fail in very many equal ways.
//
// Colour each live node S or T, with terminal 0 in S and some terminal in T. A state of the shocks
// fits a colouring if every link between the colours is down, and a failed state with c components,
// k of them with terminals, fits (2^(k - 1) - 1) 2^(c - k) colourings. So u is the total weight of
// the colourings, times the mean of one over that count. A beam of partial colourings estimates the
// first, and draws from the beam the second. This file has what the CPU's loops and a GPU's block
// share.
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

struct BeamView {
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
  /// A lighter move has no weight that a double can show. This keeps subnormal numbers out.
  static constexpr double kLeastWeight = 1e-290;
  static constexpr int kRefinements = 2;  ///< Of the rate at which light states survive.
  static constexpr uint16_t kNone = 0xFFFF;
  /// Strata of progress, times strata of open groups that are down.
  static constexpr int kStages = 12;
  static constexpr int kStrata = 4 * kStages;

  RARENET_HD int places() const { return width + 2; }
  RARENET_HD int moves() const { return choices * places(); }
  RARENET_HD int table_bits(int states) const { return binary_exponent(choices * states + 1) + 2; }
  RARENET_HD int table_size() const { return 1 << table_bits(places()); }

  /// The states of one step. All threads of a block share them, so they are not interleaved.
  struct Layer {
    RARENET_HD Layer(int states, int words, Scratch& scratch)
        : bits(scratch.take<uint64_t>(states * words).data),
          weight(scratch.take<double>(states).data),
          progress(scratch.take<float>(states).data) {}

    uint64_t* bits;
    double* weight;
    float* progress;
    int count = 0;
  };

  /// A move is a surviving state and a choice. Moves that reach the same state form a list, in
  /// which each has its chance against all those behind it.
  struct Trail {
    RARENET_HD Trail(const BeamView& view, Scratch& scratch)
        : beam(view.places(), view.words, scratch),
          next(view.moves() + 1, view.words, scratch),
          latest_move(scratch.take<uint16_t>(view.moves()).data),
          priority(scratch.take<double>(view.moves()).data),
          stratum(scratch.take<uint16_t>(view.moves()).data),
          move_of(scratch.take<uint16_t>(view.steps * view.places()).data),
          move_behind(scratch.take<uint16_t>(view.steps * view.moves()).data),
          move_chance(scratch.take<float>(view.steps * view.moves()).data) {}

    Layer beam;
    Layer next;
    uint16_t* latest_move;
    double* priority;
    uint16_t* stratum;
    uint16_t* move_of;  ///< By step and survivor: the head of its list.
    uint16_t* move_behind;
    float* move_chance;
  };

  /// What one draw from the beam needs.
  struct Draw {
    RARENET_HD Draw(const BeamView& view, Scratch& scratch)
        : colour(scratch.take<uint8_t>(view.model.nodes)),
          present(scratch.take<uint8_t>(view.model.shocks)),
          link_down(scratch.take<uint8_t>(view.model.links)),
          islands(view.model, scratch) {}

    Array<uint8_t> colour;
    Array<uint8_t> present;
    Array<uint8_t> link_down;
    Islands islands;
  };

  /// A part's sweep and each of its draws have a segment of the stream, so draws can run at once.
  RARENET_HD uint32_t segment_of(int part, int draw = -1) const {
    return part * (draws + 1) + draw + 1;
  }

  /// The weight and progress of state `from` after each of `kChoices` choices, from `first` on.
  /// kWords is the number of words, or 0 if that is only known at run time.
  template <int kWords, int kChoices>
  RARENET_HD void weigh(const BeamPart& part, const BeamStep& step, const Layer& beam, int from,
                        int first, double* weights, float* progress) const {
    const auto read = [&](BeamSlot slot) {
      return beam.bits[kWords == 1 ? from : from * words + slot.word] >> slot.shift & slot.mask;
    };
    for (int choice = 0; choice < kChoices; ++choice) {
      weights[choice] = beam.weight[from] * step.effects[first + choice].factor;
      progress[choice] = beam.progress[from] + step.effects[first + choice].progress;
    }
    for (int i = step.first_link; i < step.last_link; ++i) {
      const BeamLink& link = part.links[i];
      bool is_struck = false;
      for (int group = link.first_group; group < link.last_group; ++group)
        is_struck = is_struck || read(group_slots[group]) == kGroupDown;
      const BeamEffect* const effects = link.effects[read(link.other)] + first;
      for (int choice = 0; choice < kChoices; ++choice) {
        weights[choice] *= is_struck ? effects[choice].if_struck : effects[choice].factor;
        progress[choice] += effects[choice].progress;
      }
    }
  }

  /// Writes the state that a choice leads to, and returns its hash.
  RARENET_HD uint64_t apply(const BeamStep& step, int index, int length, const uint64_t* from,
                            int choice, uint64_t* to) const {
    uint64_t hash = 0;
    for (int word = 0; word < length; ++word) {
      const uint64_t own = word == step.own.word ? choice & step.own.mask : 0;
      const uint64_t bits = to[word] =
          (from[word] & kept[index * length + word]) | own << step.own.shift;
      hash = (hash >> 29 ^ hash ^ bits ^ bits >> 32) * 0x9E3779B97F4A7C15;
    }
    return hash;
  }

  RARENET_HD static bool are_equal(const uint64_t* a, const uint64_t* b, int length) {
    int word = 0;
    while (word < length && a[word] == b[word]) ++word;
    return word == length;
  }

  /// Adds a move to state `to` of the next layer, whose first move it may be.
  RARENET_HD void arrive(const Trail& trail, int index, int move, int to, bool is_first,
                         double weight, float progress) const {
    const int stored = index * moves() + move;
    if (is_first) {
      trail.next.weight[to] = weight;
      trail.next.progress[to] = progress;
      trail.move_behind[stored] = kNone;
    } else {
      trail.next.weight[to] += weight;
      trail.move_behind[stored] = trail.latest_move[to];
      trail.move_chance[stored] = static_cast<float>(weight / trail.next.weight[to]);
    }
    trail.latest_move[to] = static_cast<uint16_t>(move);
  }

  RARENET_HD int stratum_of(const Layer& next, int index, int length, int state) const {
    uint64_t down = 0;
    for (int word = 0; word < length; ++word)
      down ^= next.bits[state * length + word] & group_bits[index * length + word];
    const float stage = smaller(larger(next.progress[state], 0.0F), 1.0F) * (kStages - 1) + 0.5F;
    return static_cast<int>(stage) +
           (down == 0 ? 0 : kStages * static_cast<int>(1 + down % 1021 % 3));
  }

  /// From a state's weight to its priority. Every stratum has a share of the beam whatever its
  /// weight, since the flow knows neither groups nor how many cuts lie ahead.
  RARENET_HD static double priority_factor(double stratum_weight, double total, int strata_in_use) {
    constexpr double kShareByStrata = 0.3;
    return (1 - kShareByStrata) / total + kShareByStrata / strata_in_use / stratum_weight;
  }

  /// Makes a state of the next layer survivor `place` of the step.
  RARENET_HD void keep(const Trail& trail, int index, int length, int state, int place,
                       double weight) const {
    for (int word = 0; word < length; ++word)
      trail.beam.bits[place * length + word] = trail.next.bits[state * length + word];
    trail.beam.weight[place] = weight;
    trail.beam.progress[place] = trail.next.progress[state];
    trail.move_of[index * places() + place] = trail.latest_move[state];
  }

  /// Walks back through the beam to a colouring, draws a state of the shocks that fits it, and
  /// returns how many colourings that state fits.
  template <class Stream>
  RARENET_HD Scaled count_colourings(const BeamPart& part, const Trail& trail, Draw& state,
                                     Stream& stream) const {
    for (ShockId shock = 0; shock < model.shocks; ++shock)
      state.present[shock] = static_cast<uint8_t>(stream.next() < thresholds[shock]);
    int dead = 0;
    for (int index = steps - 1, survivor = 0; index >= 0; --index) {
      const int base = index * moves();
      int move = trail.move_of[index * places() + survivor];
      while (trail.move_behind[base + move] != kNone &&
             uniform(stream.next()) >= trail.move_chance[base + move])
        move = trail.move_behind[base + move];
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

/// The scratch that a block shares. It finds equal states through a table of moves.
struct BlockTrail : BeamView::Trail {
  RARENET_HD BlockTrail(const BeamView& view, Scratch& scratch)
      : Trail(view, scratch),
        move_bits(scratch.take<uint64_t>(view.moves() * view.words).data),
        holder(scratch.take<uint32_t>(view.table_size()).data),
        claim(scratch.take<uint32_t>(view.table_size()).data),
        state_at(scratch.take<uint16_t>(view.table_size()).data) {}

  uint64_t* move_bits;
  uint32_t* holder;  ///< By place in the table: some move that leads to its state.
  uint32_t* claim;   ///< The earliest move that waits to be added to it.
  uint16_t* state_at;
};

}  // namespace rarenet

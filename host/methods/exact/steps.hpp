// The sweep as a list of two-way decisions, and what each does to a state.
#pragma once

#include <array>
#include <bit>
#include <optional>

#include "host/methods/exact/order.hpp"

namespace rarenet {

/// All that the undecided part of the network needs to know about the decided part.
struct FrontierState {
  /// Four bits for each slot of the frontier: the lowest slot of its component. A free slot, like
  /// any lone node, holds its own number.
  uint64_t labels = 0xFEDCBA9876543210;
  /// Bit s < 16: the component labelled s holds a terminal. The others: shared shocks that are
  /// present.
  uint64_t flags = 0;

  bool operator==(const FrontierState&) const = default;

  /// Its high bits are the good ones.
  uint64_t hash() const {
    const uint64_t mixed = (labels ^ flags * 0xD6E8FEB86659FD93) * 0x9E3779B97F4A7C15;
    return (mixed ^ mixed >> 32) * 0xBF58476D1CE4E5B9;
  }
};

enum class Outcome : uint8_t { kOpen, kWorks, kFails };

struct SweepStep {
  static constexpr uint64_t kTerminalFlags = (1 << kMostFrontier) - 1;

  Real q = 0;                   ///< The probability of the decision's "down" side.
  std::vector<ShockId> shocks;  ///< Those that it decides.
  uint64_t shock_flag = 0;      ///< For a shock that several links share; 0 for a link.

  std::array<int, 2> slots{};    ///< Of the link's ends.
  std::array<bool, 2> leaves{};  ///< Whether this is that end's last link.
  uint64_t blocking = 0;         ///< The link's shared shocks.
  uint64_t closing = 0;          ///< Those of them that no later link has.
  uint64_t entering_terminals = 0;
  bool all_terminals_entered = false;
  double expected_states = 1;
  std::array<NodeId, 2> ends{};

  Outcome apply(FrontierState& state, bool down) const {
    if (shock_flag != 0) {
      if (down) state.flags |= shock_flag;
      return Outcome::kOpen;
    }
    state.flags |= entering_terminals;
    if (!down && (state.flags & blocking) == 0) join(state);
    const uint64_t terminals = state.flags & kTerminalFlags;
    if (all_terminals_entered && (terminals & (terminals - 1)) == 0) return Outcome::kWorks;
    state.flags &= ~closing;
    for (const int end : {0, 1}) {
      if (leaves[end] && !retire(state, slots[end])) return Outcome::kFails;
    }
    return Outcome::kOpen;
  }

  /// What becomes of a node that leaves, if no slot stays in its component.
  enum Heir : uint8_t { kWithTerminal = kMostFrontier, kWithoutTerminal };

  /// The same for a sweep that goes on to the end. For each end that leaves, it returns a slot that
  /// shares its fate, or an Heir.
  std::array<uint8_t, 2> apply_for_all(FrontierState& state, bool down) const {
    if (shock_flag != 0) {
      if (down) state.flags |= shock_flag;
      return {};
    }
    state.flags |= entering_terminals;
    if (!down && (state.flags & blocking) == 0) join(state);
    state.flags &= ~closing;
    std::array<uint8_t, 2> heirs{};
    for (const int end : {0, 1}) {
      if (!leaves[end]) continue;
      const uint64_t others = members(state, label_of(state, slots[end])) ^ bit_at(4 * slots[end]);
      const bool is_open = retire(state, slots[end]);
      state.flags &= ~bit_at(slots[end]);
      heirs[end] = others != 0 ? std::countr_zero(others) / 4
                               : int{is_open ? kWithoutTerminal : kWithTerminal};
    }
    if (leaves[1] && heirs[0] == slots[1]) heirs[0] = heirs[1];
    return heirs;
  }

 private:
  static constexpr uint64_t kOnes = 0x1111111111111111;

  static uint64_t label_of(const FrontierState& state, int slot) {
    return state.labels >> 4 * slot & 15;
  }

  /// A 1 in the low bit of each slot that has this label.
  static uint64_t members(const FrontierState& state, uint64_t label) {
    uint64_t differs = state.labels ^ label * kOnes;
    differs |= differs >> 2;
    return ~(differs | differs >> 1) & kOnes;
  }

  static void relabel(FrontierState& state, uint64_t which, uint64_t from, uint64_t to) {
    state.labels ^= which * (from ^ to);
    state.flags = (state.flags & ~(uint64_t{1} << from)) | (state.flags >> from & 1) << to;
  }

  void join(FrontierState& state) const {
    const uint64_t a = label_of(state, slots[0]);
    const uint64_t b = label_of(state, slots[1]);
    relabel(state, members(state, std::max(a, b)), std::max(a, b), std::min(a, b));
  }

  /// Frees a slot. False if that closes a component with a terminal, which is then cut off.
  static bool retire(FrontierState& state, int slot) {
    const auto own = static_cast<uint64_t>(slot);
    const uint64_t label = label_of(state, slot);
    if (label != own) {
      state.labels ^= (label ^ own) << 4 * slot;
      return true;
    }
    const uint64_t others = members(state, own) ^ uint64_t { 1 } << 4 * slot;
    if (others == 0) return (state.flags >> slot & 1) == 0;
    relabel(state, others, own, std::countr_zero(others) / 4);
    return true;
  }
};

/// Nothing if too many nodes or shared shocks would be open at once.
std::optional<std::vector<SweepStep>> plan_steps(const Model& model,
                                                 const std::vector<LinkId>& order);

}  // namespace rarenet

// A repairable system, checked and flattened.
#pragma once

#include <functional>

#include "host/model/memory.hpp"
#include "kernels/markov/system_view.hpp"
#include "rarenet/markov.hpp"

namespace rarenet {

/// What is wrong with a class, and the cure. Empty if nothing is.
std::string problem_with(const ComponentClass& component_class);

/// Whether the condition holds with every component up.
bool holds_at_start(const RepairableSystem& system, const Condition& condition);

struct FlatSystem {
  /// Throws InputError for a bad system.
  explicit FlatSystem(const RepairableSystem& system);

  /// Rates are in units of the fastest repair, which keeps the zero-variance guess in range.
  std::vector<ClassRates> rates;
  double time_unit = 1;
  std::vector<Part> parts;
  Lists<int> members;
  Lists<int> containing;
  int guess_terms = 0;
  int most_guess_terms = 0;
  /// Some class is in two members of an `any`, so one failure can count twice toward going down.
  bool has_shared_classes = false;

  SystemView view() const {
    return {count_of(rates), count_of(parts), rates.data(),
            parts.data(),    members.view(),  containing.view()};
  }
  SystemView bind(Memory& memory) const;
  uint64_t fingerprint() const;
};

/// A SystemState with its own memory, at all-up.
class HostState {
 public:
  explicit HostState(const FlatSystem& system);
  HostState(const HostState&) = delete;

  SystemState* operator->() { return &state_; }

 private:
  std::vector<int64_t> memory_;
  Scratch scratch_;
  SystemState state_;
};

/// The probability of one likely way down, with no repair: a certain lower bound. 0 if there is
/// none.
Scaled direct_path_probability(const FlatSystem& system);

}  // namespace rarenet

// Failure biasing. A scheme says what share of a jump the failures get together, which of them it
// favours with a fixed part of that share, and how it weighs failures against each other.
#pragma once

#include "kernels/markov/system_view.hpp"

namespace rarenet {

enum class Share : uint8_t { kNatural, kFixed, kSwapped };
enum class Favour : uint8_t {
  kNone,
  kClassesWithAFailure,
  kLeastSlack,
  kModulesStillUp,
  kShorterDistance
};
enum class Weigh : uint8_t { kByRate, kEqually, kByInverseDistance };

struct Biasing {
  /// At a half, a failure and its repair together never raise the likelihood ratio.
  static constexpr double kFailureShare = 0.5;
  static constexpr double kFavouredPart = 0.7;

  Share share = Share::kNatural;
  Favour favour = Favour::kNone;
  Weigh weigh = Weigh::kByRate;

  /// Turns `chances`, the rates of each class's failure and then of each one's repair, into the
  /// probabilities to sample with. `marks` is scratch space for each part and then each class.
  RARENET_HD void apply(const SystemView& system, const SystemState& state, Array<uint8_t> marks,
                        Array<double> chances) const {
    mark_parts(system, state, marks);
    double failures = 0;
    double repairs = 0;
    double favoured = 0;
    double others = 0;
    for (int c = 0; c < system.classes; ++c) {
      failures += chances[c];
      repairs += chances[system.classes + c];
      if (chances[c] > 0) chances[c] = weight(system, state, c, chances[c]);
      const bool is_favoured = favours(system, state, marks, c);
      marks[system.parts + c] = is_favoured ? 1 : 0;
      favoured += is_favoured ? chances[c] : 0;
      others += is_favoured ? 0 : chances[c];
    }
    // Failures that are likely already are not made less so.
    const double natural = failures / (failures + repairs);
    const double wanted = share == Share::kFixed     ? kFailureShare
                          : share == Share::kSwapped ? repairs / (failures + repairs)
                                                     : 0;
    const bool raised = wanted > natural && failures > 0;
    const double failure_share = raised ? wanted : natural;
    const double repair_share = !raised                    ? repairs / (failures + repairs)
                                : share == Share::kSwapped ? natural
                                                           : 1 - wanted;
    const double favoured_part = favoured == 0 ? 0 : others == 0 ? 1 : kFavouredPart;
    const double per_favoured = favoured == 0 ? 0 : failure_share * favoured_part / favoured;
    const double per_other = others == 0 ? 0 : failure_share * (1 - favoured_part) / others;
    const double per_repair = repairs == 0 ? 0 : repair_share / repairs;
    for (int c = 0; c < system.classes; ++c) {
      chances[c] *= marks[system.parts + c] != 0 ? per_favoured : per_other;
      chances[system.classes + c] *= per_repair;
    }
  }

 private:
  RARENET_HD static bool is_up_module(const SystemView& system, const SystemState& state,
                                      int part) {
    return system.part[part].kind == PartKind::kModule && state.distance[part] > 0;
  }

  /// Marks the modules whose failures are favoured.
  RARENET_HD void mark_parts(const SystemView& system, const SystemState& state,
                             Array<uint8_t> marks) const {
    if (favour == Favour::kNone || favour == Favour::kClassesWithAFailure) return;
    int least = SystemView::kNever;
    for (int part = 0; part < system.parts; ++part) {
      if (is_up_module(system, state, part)) least = smaller(least, state.distance[part]);
    }
    for (int part = 0; part < system.parts; ++part) {
      marks[part] = favour == Favour::kModulesStillUp ||
                            (favour == Favour::kLeastSlack && state.distance[part] == least)
                        ? 1
                        : 0;
    }
    if (favour != Favour::kShorterDistance) return;
    // From the whole down to its modules, along the members that its distance is made of.
    marks[system.parts - 1] = 1;
    for (int part = system.parts - 1; part >= 0; --part) {
      if (marks[part] == 0 || system.part[part].kind == PartKind::kModule) continue;
      for (const int member : system.members[part]) {
        marks[member] = system.part[part].kind == PartKind::kAny ||
                                state.distance[member] == state.distance[part]
                            ? 1
                            : 0;
      }
    }
  }

  RARENET_HD bool favours(const SystemView& system, const SystemState& state, Array<uint8_t> marks,
                          int of_class) const {
    if (favour == Favour::kNone) return false;
    if (favour == Favour::kClassesWithAFailure) return state.failed[of_class] > 0;
    bool favoured = false;
    for (const int part : system.containing[of_class])
      favoured = favoured || (marks[part] != 0 && is_up_module(system, state, part));
    return favoured;
  }

  RARENET_HD double weight(const SystemView& system, const SystemState& state, int of_class,
                           double rate) const {
    if (weigh != Weigh::kByInverseDistance) return weigh == Weigh::kByRate ? rate : 1;
    int nearest = state.distance[system.parts - 1] +
                  system.rates[of_class].count;  // If it is in no module that is up.
    for (const int part : system.containing[of_class]) {
      if (is_up_module(system, state, part)) nearest = smaller(nearest, state.distance[part]);
    }
    return 1.0 / nearest;
  }
};

}  // namespace rarenet

// A repairable system as the kernel sees it, and the state of one cycle.
#pragma once

#include "kernels/core/model_view.hpp"
#include "kernels/core/scratch.hpp"

namespace rarenet {

/// Components that cannot fail are left out.
struct ClassRates {
  int count;
  double failure;
  double repair;
};

enum class PartKind : uint8_t { kModule, kAll, kAny };

/// A part of the condition for being up. Parts come after their members, so the last is the whole.
struct Part {
  PartKind kind;
  int breaking;         ///< kModule: the number of failures that bring it down.
  int first_symmetric;  ///< kModule: where its polynomials start, for the zero-variance guess.
};

struct SystemView {
  static constexpr int kNever = 1 << 28;  ///< A distance that no failures cover.

  int classes;
  int parts;
  const ClassRates* rates;
  const Part* part;
  ListsView<int> members;     ///< By part: a module's classes, or the parts that it combines.
  ListsView<int> containing;  ///< By class: the parts that depend on it, in order.
};

class SystemState {
 public:
  RARENET_HD SystemState(const SystemView& system, Scratch& scratch)
      : failed(scratch.take<int>(system.classes)),
        distance(scratch.take<int>(system.parts)),
        slack_(scratch.take<int>(system.parts)) {}

  RARENET_HD void reset(const SystemView& system) {
    failed.fill(system.classes, 0);
    total_failed = 0;
    for (int part = 0; part < system.parts; ++part) {
      slack_[part] = system.part[part].breaking;
      measure(system, part);
    }
  }

  /// One failure (+1) or repair (-1).
  RARENET_HD void change(const SystemView& system, int of_class, int by) {
    failed[of_class] += by;
    total_failed += by;
    for (const int part : system.containing[of_class]) {
      if (slack_[part] < SystemView::kNever) slack_[part] -= by;
      measure(system, part);
    }
  }

  RARENET_HD bool is_down(const SystemView& system) const {
    return distance[system.parts - 1] == 0;
  }
  /// For a module: its distance, which goes negative as more fail than it takes.
  RARENET_HD int slack(int part) const { return slack_[part]; }

  RARENET_HD double failure_rate(const SystemView& system, int of_class) const {
    return (system.rates[of_class].count - failed[of_class]) * system.rates[of_class].failure;
  }
  RARENET_HD double repair_rate(const SystemView& system, int of_class) const {
    return failed[of_class] * system.rates[of_class].repair;
  }

  Array<int> failed;    ///< By class.
  Array<int> distance;  ///< By part: failures until it is down; more, if its modules share classes.
  int total_failed = 0;

 private:
  RARENET_HD void measure(const SystemView& system, int part) const {
    const PartKind kind = system.part[part].kind;
    int failures = kind == PartKind::kModule ? larger(slack_[part], 0)
                   : kind == PartKind::kAll  ? SystemView::kNever
                                             : 0;
    if (kind != PartKind::kModule) {
      for (const int member : system.members[part]) {
        failures = smaller(kind == PartKind::kAll ? distance[member] : failures + distance[member],
                           kind == PartKind::kAll ? failures : int{SystemView::kNever});
      }
    }
    distance[part] = failures;
  }

  Array<int> slack_;
};

}  // namespace rarenet

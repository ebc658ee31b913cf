// Events that are known to bring the network down, as kernels see them.
#pragma once

#include "kernels/core/model_view.hpp"
#include "kernels/core/scaled.hpp"
#include "kernels/core/scratch.hpp"
#include "kernels/core/sparse_draw.hpp"

namespace rarenet {

/// A member of a clause, which is a set of shocks of which at least one is present.
struct Literal {
  ShockId shock;
  /// The word below which it is present, given that the clause holds and no earlier member does.
  uint32_t leads;
};

/// Changes a state that was drawn without regard to a clause into one drawn given that it holds:
/// the members before its first present one are absent, and those after it stay as they were.
/// Returns that first one, which the caller marks as present.
template <class Stream, class Flags>
RARENET_HD ShockId force_clause(Range<Literal> clause, Stream& stream, Flags present) {
  const Literal* literal = clause.begin();
  for (; literal + 1 != clause.end() && stream.next() >= literal->leads; ++literal)
    present[literal->shock] = 0;
  return literal->shock;
}

/// An event is looked at only when one chosen clause of it holds.
struct Watch {
  int event;
  int clause;
};

/// An event holds when all its clauses do. No shock is in two clauses of one event.
struct CutEventsView {
  int count;
  Scaled total;              ///< The sum of their probabilities.
  const double* cumulative;  ///< As parts of the total.
  const int* first_clause;   ///< By event, and one more.
  ListsView<Literal> clauses;
  ListsView<Watch> watches;  ///< By shock.

  /// How many events hold, counted up to `most`. `shocks` lists every present shock once, and may
  /// list absent ones too.
  RARENET_HD int holding(Array<ShockId> shocks, int listed, Array<uint8_t> present,
                         int most) const {
    int found = 0;
    for (int i = 0; i < listed && found < most; ++i)
      found += holding_at(shocks[i], present, most - found);
    return found;
  }

  /// Those that are counted at one shock. Each that holds is counted at just one.
  template <class Flags>
  RARENET_HD int holding_at(ShockId shock, Flags present, int most) const {
    if (present[shock] == 0) return 0;
    int found = 0;
    for (const Watch watch : watches[shock]) {
      if (first_present(watch.clause, present) != shock) continue;
      int clause = first_clause[watch.event];
      const int end = first_clause[watch.event + 1];
      while (clause < end && first_present(clause, present) >= 0) ++clause;
      if (clause == end && ++found == most) break;
    }
    return found;
  }

  /// An event, in proportion to its probability.
  template <class Stream>
  RARENET_HD int pick(Stream& stream) const {
    return first_above(cumulative, count, fine_uniform(stream));
  }

  /// Karp and Luby's draw: picks an event, and makes it hold in a
  /// state that was drawn without regard to it. Returns the new length of the list.
  template <class Stream>
  RARENET_HD int force_one(Stream& stream, Array<ShockId> shocks, int listed,
                           Array<uint8_t> present) const {
    const int event = pick(stream);
    for (int clause = first_clause[event]; clause < first_clause[event + 1]; ++clause) {
      const ShockId shock = force_clause(clauses[clause], stream, present);
      if (present[shock] == 0) shocks[listed++] = shock;
      present[shock] = 1;
    }
    return listed;
  }

 private:
  template <class Flags>
  RARENET_HD ShockId first_present(int clause, Flags present) const {
    for (const Literal literal : clauses[clause]) {
      if (present[literal.shock] != 0) return literal.shock;
    }
    return -1;
  }
};

/// For a run that wants no failed states, only their total weight.
struct IgnoreFailures {
  RARENET_HD void operator()(Array<uint8_t> /*present*/, Scaled /*weight*/) const {}
};

}  // namespace rarenet

// All that plain simulation, splitting and the cut estimators know of when a network is down.
//
// A criterion is monotone: no further shock brings a network up again. It is a struct of types and
// static functions, so a plan picks one once and every call in a replication can be inlined.
//
// Is this state down?
//   Test     For a thread kernel: clear(), strike(shock) and is_down().
//   Rescue   A Test that also says what could bring the state up. It has count_ways() of being
//            down. For one of them, find(way, risk) looks for a rescue that needs little risk to be
//            absent, and for_each_threat() lists the shocks that would spoil it. risk_changes()
//            announces a new risk, and other_ways_down() counts the rest that a final state has.
//            assess() tells how far the probabilities may be inflated.
// Is it still down without this shock?
//   Judge    For a chain on the CPU, over a Map that threads share. is_down(cut) renews the cut
//            if it is true. is_still_down(cut) and is_down_without(shock, entry,
//            cut) start from a cut that held before flags were cleared; the shock's entries in it
//            begin at `entry`.
//            A warp has a judge of its own in kernels/criteria, with warp_judge_words() of scratch.
//   Pivots   Every shock that a failed state needs.
// Which cuts are likely?
//   search_for_cuts()
//
// The rest only saves time: sets of shocks whose absence keeps the network up (all of them if they
// are few, or a varied sample), the criterion as logic gates, a lower limit on a cut's size, and a
// model without its fatal shocks.
#pragma once

#include <variant>

#include "host/criteria/connectivity/connectivity.hpp"
#include "host/criteria/flow/flow.hpp"

#define RARENET_FOR_EACH_CRITERION(APPLY) APPLY(Connectivity) APPLY(Flow)

namespace rarenet {

using AnyMap =
    std::variant<std::shared_ptr<const Connectivity::Map>, std::shared_ptr<const Flow::Map>>;

/// Calls `body` with the criterion that answers the question.
template <class Body>
decltype(auto) with_criterion(const Question& question, Body body) {
  if (question.is_of_flow()) return body(Flow{});
  return body(Connectivity{});
}

inline std::unique_ptr<LikelyCuts> search_for_cuts(const Model& model, Cancellation& cancellation) {
  return with_criterion(
      model, [&](auto criterion) { return criterion.search_for_cuts(model, cancellation); });
}

}  // namespace rarenet

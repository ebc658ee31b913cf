// The criterion of capacities and one-way links. `criterion.hpp` says what each member is for.
#pragma once

#include "host/criteria/flow/flow_judge.hpp"
#include "host/criteria/flow/shortfall_search.hpp"
#include "host/criteria/gates.hpp"
#include "host/model/reduction.hpp"

namespace rarenet {

struct Flow {
  using Test = FlowTest;
  using Rescue = FlowRescue;
  using Map = PseudoflowStart;
  using Judge = FlowJudge;
  using Pivots = FlowPivots;

  static std::unique_ptr<LikelyCuts> search_for_cuts(const Model& model,
                                                     Cancellation& cancellation) {
    return std::make_unique<ShortfallSearch>(model, cancellation);
  }
  static ModelView bind_for_searches(Memory& memory, const Model& model) {
    return memory.put(model);
  }
  static int warp_judge_words(const Model& model) { return 2 * (model.nodes + model.link_count()); }
  static int fewest_shocks_in_a_cut(const Model& /*model*/) { return 1; }

  /// The search lists fatal shocks with the other cuts.
  static Reduction without_fatal(Model model) { return {0, 1, std::move(model)}; }
  static std::optional<Lists<ShockId>> all_ways_to_work(const Model& /*model*/, int /*most*/) {
    return std::nullopt;
  }
  static std::optional<ChainGates> gates(const Model& /*model*/, size_t /*most*/) {
    return std::nullopt;
  }

  /// One is enough, since the judge's own flow settles most questions: the threats to the model's.
  static Lists<ShockId> varied_ways_to_work(const Model& model, int /*most*/,
                                            Cancellation& /*cancellation*/) {
    Lists<ShockId> ways;
    for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
      if (std::ranges::any_of(model.links_of[shock], [&](LinkId link) {
            return model.leaves[shock] < size_of(model.carried[link]);
          }))
        ways.items.push_back(shock);
    }
    ways.close();
    return ways;
  }
};

}  // namespace rarenet

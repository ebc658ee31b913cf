// The criterion of two-way connectivity. `criterion.hpp` says what each member is for.
#pragma once

#include "host/criteria/connectivity/chain_gates.hpp"
#include "host/criteria/connectivity/cut_finder.hpp"
#include "host/criteria/connectivity/paths.hpp"
#include "host/criteria/connectivity/pivots.hpp"
#include "host/criteria/connectivity/reduce.hpp"
#include "host/criteria/likely_cuts.hpp"
#include "kernels/criteria/connectivity.hpp"

namespace rarenet {

struct Connectivity {
  using Test = ConnectivityTest;
  using Rescue = ConnectivityRescue;
  using Map = SearchMap;
  using Judge = CutFinder;
  using Pivots = PivotFinder;

  static std::unique_ptr<LikelyCuts> search_for_cuts(const Model& model,
                                                     Cancellation& cancellation);
  static ModelView bind_for_searches(Memory& memory, const Model& model);
  static int warp_judge_words(const Model& model) {
    return cut_finder_mark_words(model.nodes) + cut_finder_places(model.nodes);
  }
  static int fewest_shocks_in_a_cut(const Model& model);

  static constexpr auto& without_fatal = without_fatal_shocks;
  static constexpr auto& all_ways_to_work = all_simple_paths;
  static constexpr auto& varied_ways_to_work = varied_trees;
  static constexpr auto& gates = connectivity_gates;
};

}  // namespace rarenet

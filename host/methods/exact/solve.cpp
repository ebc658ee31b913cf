#include "host/methods/exact/solve.hpp"

#include <algorithm>

#include "host/criteria/connectivity/blocks.hpp"

namespace rarenet {
namespace {

/// A flow does not fall into independent pieces.
Reduction solve_whole(Model model, SweepBudget budget, Cancellation& cancellation,
                      bool with_lineage) {
  Reduction reduction{0, 1, std::move(model)};
  if (with_lineage) reduction.lineage.begin_with(reduction.model);
  if (const std::optional<ExactSolution> solution = sweep(reduction.model, budget, cancellation)) {
    reduction.add_fatal(solution->unreliability);
    Model solved = std::exchange(reduction.model, certainly(0));
    if (with_lineage)
      reduction.lineage.solved.push_back({std::move(solved), solution->unreliability});
  }
  return reduction;
}

}  // namespace

Reduction solve_what_is_cheap(Model model, SweepBudget budget, Cancellation& cancellation,
                              bool with_lineage) {
  if (model.is_of_flow()) return solve_whole(std::move(model), budget, cancellation, with_lineage);
  Reduction reduction = reduce(std::move(model), with_lineage);
  if (reduction.model.certain) return reduction;
  std::vector<Model> pieces = independent_pieces(reduction.model);
  std::ranges::stable_sort(pieces, {}, &Model::link_count);
  std::vector<Model> hard;
  for (Model& piece : pieces) {
    if (const std::optional<ExactSolution> solution = sweep(piece, budget, cancellation)) {
      reduction.add_fatal(solution->unreliability);
      if (with_lineage)
        reduction.lineage.solved.push_back({std::move(piece), solution->unreliability});
    } else {
      hard.push_back(std::move(piece));
    }
  }
  // Joining turns cut nodes into terminals, which a sampler is better off without.
  if (hard.size() < pieces.size()) reduction.model = join_pieces(hard);
  return reduction;
}

}  // namespace rarenet

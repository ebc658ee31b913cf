#include "host/methods/exact/solve.hpp"

#include <algorithm>

#include "host/criteria/connectivity/blocks.hpp"

namespace rarenet {

Reduction solve_what_is_cheap(Model model, SweepBudget budget, Cancellation& cancellation,
                              bool with_lineage) {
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

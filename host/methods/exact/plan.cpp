#include "host/methods/exact/plan.hpp"

#include <fmt/core.h>

#include "rarenet/error.hpp"

namespace rarenet {

std::shared_ptr<const Reduction> solve_within(const Model& model, SweepBudget budget,
                                              const Context& context) {
  budget.threads = context.threads;
  return trying("exact", [&] {
    return std::make_shared<const Reduction>(
        solve_what_is_cheap(model, budget, context.cancellation, context.options.importance));
  });
}

Plan exactly(const std::shared_ptr<const Reduction>& solved, std::string reason) {
  return {.offset = to_scaled(solved->offset),
          .method = "exact",
          .reason = std::move(reason),
          .reduction = solved};
}

Plan plan_exact(const Model& model, const Context& context) {
  constexpr SweepBudget kLongestSweep{6e9};  // About a minute on two cores.
  const auto solved = solve_within(model, kLongestSweep, context);
  if (solved->model.certain) return exactly(solved, "");
  throw InputError(
      fmt::format("--method exact: after reductions a part with {} nodes and {} links is too wide "
                  "to sweep in a minute and 2 GB; "
                  "use --method auto, which samples it",
                  solved->model.nodes, solved->model.link_count()));
}

}  // namespace rarenet

#include "host/methods/guided/recursion.hpp"

#include "host/base/stream.hpp"
#include "host/criteria/connectivity/reduce.hpp"
#include "host/engine/cpu/cpu_sampler.hpp"

namespace rarenet {
namespace {

/// The likeliest part of the recursion tree is cached, which changes no digit.
class RecursiveSampler {
 public:
  RecursiveSampler(const Model& model, const Decompose& decompose, const Context& context)
      : decompose_(decompose),
        context_(context),
        root_(expand(model)),
        bytes_left_((64 << 20) / context.threads) {}

  Scaled replicate(uint64_t number) {
    Stream stream(context_.key().at(number));
    Real estimate = 0;
    Real weight = 1;
    Real reach = 1;
    std::unique_ptr<Stage> passing;
    for (Stage* stage = root_.get();;) {
      estimate += weight * (stage->reduced.offset + stage->reduced.factor * stage->parts.known);
      const std::vector<Cell>& cells = stage->parts.cells;
      if (cells.empty()) return to_scaled(estimate);
      size_t drawn = 0;
      for (Real rest = fine_uniform(stream) * stage->total_chance;
           drawn + 1 < cells.size() && (rest -= cells[drawn].chance) >= 0;)
        ++drawn;
      weight *= stage->reduced.factor * cells[drawn].weight;
      reach *= cells[drawn].chance / stage->total_chance;
      if (stage->children[drawn]) {
        stage = stage->children[drawn].get();
        continue;
      }
      context_.cancellation.check();
      std::unique_ptr<Stage> child = expand(within(stage->reduced.model, cells[drawn]));
      const bool keep = !passing && reach > 2e-5 && bytes_left_ > 0;
      if (keep) bytes_left_ -= child->bytes();
      stage = (keep ? stage->children[drawn] = std::move(child) : passing = std::move(child)).get();
    }
  }

 private:
  struct Stage {
    Reduction reduced;
    Decomposition parts{};
    Real total_chance = 0;
    std::vector<std::unique_ptr<Stage>> children{};

    int64_t bytes() const {
      return 800 + 100 * int64_t{reduced.model.shock_count()} +
             std::ssize(children) * (160 + 2 * std::ssize(children));
    }
  };

  std::unique_ptr<Stage> expand(const Model& model) const {
    auto stage = std::make_unique<Stage>(Stage{reduce(model)});
    if (stage->reduced.model.certain) return stage;
    context_.cancellation.check();
    stage->parts = decompose_(stage->reduced.model);
    std::erase_if(stage->parts.cells, [](const Cell& cell) { return cell.chance == 0; });
    for (const Cell& cell : stage->parts.cells) stage->total_chance += cell.chance;
    stage->children.resize(stage->parts.cells.size());
    return stage;
  }

  const Decompose& decompose_;
  const Context& context_;
  std::unique_ptr<Stage> root_;
  int64_t bytes_left_;
};

}  // namespace

Model within(const Model& model, const Cell& cell) {
  Draft draft = to_draft(model);
  for (const ShockId shock : cell.absent) draft.shocks[shock].q = 0;
  for (const ShockId shock : cell.present) draft.shocks[shock].q = 1;
  return settle(draft);
}

Plan plan_recursion(const Model& model, const Context& context, const Decompose& decompose) {
  Plan plan;
  context.cancellation.check();
  const Reduction reduced = reduce(model);
  context.cancellation.check();
  if (const Decomposition parts =
          reduced.model.certain ? Decomposition() : decompose(reduced.model);
      parts.cells.empty()) {
    plan.offset = to_scaled(reduced.offset + reduced.factor * parts.known);
    plan.reason = "series and parallel reductions leave nothing to sample";
    return plan;
  }
  plan.sampler =
      make_cpu_sampler(context, chunk_size_for(20.0 * model.link_count() * model.link_count()),
                       [model, decompose, context] {
                         return worker_of<RecursiveSampler>(model, decompose, context);
                       });
  return plan;
}

}  // namespace rarenet

#include "host/methods/exact/flow_steps.hpp"

#include "host/model/flow_model.hpp"

namespace rarenet {
namespace {

constexpr int kMostFlowFrontier = 12;

FlowStep deciding(const Model& model, std::vector<ShockId> shocks, Amount capacity) {
  FlowStep step;
  Real none = 1;
  for (const ShockId shock : shocks) {
    step.chances.push_back(none * model.shocks[shock].q);
    step.capacities.push_back(model.leaves[shock]);
    none *= 1 - model.shocks[shock].q;
  }
  step.chances.push_back(none);
  step.capacities.push_back(capacity);
  step.shocks = std::move(shocks);
  return step;
}

/// Nodes 0 and 1 have their colours, and are never on it.
class Frontier {
 public:
  explicit Frontier(const Model& model) : model_(model), links_seen_(model.nodes) {}

  int size() const { return count_of(nodes_); }

  /// Fills in the tables of a step that passes a link, or with -1 none.
  void pass(LinkId link, FlowStep& step) {
    step.colourings_before = size_t{1} << size();
    const LinkEnds ends = link < 0 ? LinkEnds{0, 0} : model_.ends[link];
    for (const NodeId end : {ends.a, ends.b}) {
      if (end > 1 && links_seen_[end]++ == 0) nodes_.push_back(end);
    }
    const auto is_done = [&](NodeId node) { return links_seen_[node] == model_.arcs[node].size(); };
    for (unsigned colouring = 0; colouring < 1U << size(); ++colouring) {
      const auto colour = [&](NodeId node) -> unsigned {
        return node < 2 ? node
                        : colouring >> (std::ranges::find(nodes_, node) - nodes_.begin()) & 1;
      };
      step.is_cut.push_back(static_cast<uint8_t>(
          colour(ends.a) != colour(ends.b) && (colour(ends.a) == 0 || model_.one_way[link] == 0)));
      unsigned after = 0;
      for (int place = size(); place-- > 0;)
        after = is_done(nodes_[place]) ? after : 2 * after + (colouring >> place & 1);
      step.becomes.push_back(static_cast<uint16_t>(after));
    }
    std::erase_if(nodes_, is_done);
  }

 private:
  const Model& model_;
  std::vector<int> links_seen_;
  std::vector<NodeId> nodes_;
};

void look_ahead(std::vector<FlowStep>& steps, Amount demand) {
  std::vector<Amount> least{0};
  std::vector<Amount> most{0};
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
    step->least_ahead = std::exchange(least, std::vector(step->colourings_before, demand));
    step->most_ahead = std::exchange(most, least);
    const Amount lowest = step->blocking != 0 ? 0 : step->capacities.front();
    for (size_t colouring = 0; colouring < step->is_cut.size(); ++colouring) {
      const size_t before = colouring % step->colourings_before;
      const size_t after = step->becomes[colouring];
      least[before] =
          std::min(least[before], step->least_ahead[after] + step->is_cut[colouring] * lowest);
      most[before] = std::min(most[before], step->most_ahead[after] +
                                                step->is_cut[colouring] * step->capacities.back());
    }
  }
}

}  // namespace

std::optional<std::vector<FlowStep>> plan_flow_steps(const Model& model,
                                                     const std::vector<LinkId>& order,
                                                     double most_work) {
  std::vector<FlowStep> steps;
  Frontier frontier(model);
  std::vector<uint64_t> flag_of(model.shock_count());
  std::vector<int> links_seen(model.shock_count());
  uint64_t open = 0;
  for (const LinkId link : order) {
    FlowStep step = deciding(model, own_shocks(model, link), model.capacities[link]);
    for (const ShockId shock : model.shocks_of[link]) {
      if (model.links_of[shock].size() == 1) continue;
      if (links_seen[shock]++ == 0) {
        if (open == ~uint64_t{0}) return std::nullopt;
        FlowStep& opening = steps.emplace_back(deciding(model, {shock}, 0));
        open |= opening.sets = flag_of[shock] = ~open & (open + 1);
        frontier.pass(-1, opening);
        most_work -= opening.work();
      }
      step.blocking |= flag_of[shock];
      if (links_seen[shock] == model.links_of[shock].size()) step.closing |= flag_of[shock];
    }
    open &= ~step.closing;
    frontier.pass(link, step);
    most_work -= step.work();
    if (frontier.size() > kMostFlowFrontier || most_work < 0) return std::nullopt;
    steps.push_back(std::move(step));
  }
  look_ahead(steps, model.demand);
  return steps;
}

}  // namespace rarenet

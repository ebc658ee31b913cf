#include "host/criteria/connectivity/search.hpp"

#include <algorithm>

#include "host/base/fingerprint.hpp"

namespace rarenet {
namespace {

/// A problem that has tried this many groups is worth a pool of paths.
constexpr int kGroupsBeforePool = 48;
}  // namespace

std::vector<NodeId> terminal_order(const Model& model) {
  const int hub_degree = 8 * model.link_count() / model.nodes;
  std::vector<std::pair<uint64_t, NodeId>> keyed;
  keyed.reserve(model.terminals);
  for (NodeId node = 0; node < model.terminals; ++node) {
    const uint64_t scrambled = Fingerprint().add(node).value() * 0x9E3779B97F4A7C15;
    keyed.emplace_back(model.arcs[node].size() > hub_degree ? 0 : scrambled, node);
  }
  std::ranges::sort(keyed);
  std::vector<NodeId> order(keyed.size());
  std::ranges::transform(keyed, order.begin(), &std::pair<uint64_t, NodeId>::second);
  return order;
}

CutSearch::CutSearch(const Model& model, Cancellation& cancellation)
    : LikelyCuts(model, cancellation),
      causes_(model),
      verdicts_(weights_.size(), Verdict::kUndecided),
      flow_(model, causes_),
      pool_(model, weights_, verdicts_),
      order_(terminal_order(model)),
      ranks_(model.terminals),
      unlisted_(model.terminals),
      loads_(weights_.size()) {
  for (int rank = 0; rank < model.terminals; ++rank) ranks_[order_[rank]] = rank;
  unlisted_[0] = kEndlessWeight;
  for (NodeId terminal = 0; terminal < model.terminals; ++terminal)
    add(CutEvent::around(model, terminal));
}

Weight CutSearch::least_unlisted() const { return std::ranges::min(unlisted_); }

// With groups, the limit rises in steps: a search that starts from a poor cut wanders for long.
void CutSearch::find_likeliest(double most_work) {
  only_lightest_ = true;
  const Weight stride =
      causes_.groups.empty() ? kDeepest : std::max(std::ranges::min(weights_), stride_);
  while (was_cut_short() && least_unlisted() < kDeepest) {
    limit_ = std::min({lightest_ - kTiedWeight,
                       std::max(least_unlisted(), limit_ + limit_ / 8) + stride, kDeepest});
    if (!run_round(most_work)) break;
  }
  only_lightest_ = false;
  limit_ = 0;
}

bool CutSearch::run_round(double most_work) {
  most_work_ = most_work;
  const CutFlow::Mark start = flow_.mark();
  bool is_complete = true;
  try {
    for (int rank = 1; rank < model_.terminals; ++rank) {
      flow_.fix(flow_.exit(order_[rank - 1]), CutFlow::kSink);
      if (unlisted_[rank] > limit_) continue;
      const CutFlow::Mark before = flow_.mark();
      flow_.fix(flow_.entrance(order_[rank]), CutFlow::kSource);
      pool_.aim(order_[rank], ranks_);
      least_pruned_ = kEndlessWeight;
      groups_tried_ = depth_ = 0;
      explore(0, nullptr, false);
      unlisted_[rank] = std::max(unlisted_[rank], least_pruned_);
      flow_.roll_back(before);
    }
  } catch (const OutOfWork&) {
    is_complete = false;
    for (const ShockId group : decided_) verdicts_[group] = Verdict::kUndecided;
    decided_.clear();
    down_.clear();
  }
  flow_.roll_back(start);
  return is_complete;
}

bool CutSearch::prunes(Weight at_least) {
  if (at_least <= limit_) return false;
  least_pruned_ = std::min(least_pruned_, at_least);
  return true;
}

void CutSearch::decide(ShockId group, Verdict verdict) {
  if (std::exchange(verdicts_[group], verdict) == Verdict::kUndecided) decided_.push_back(group);
}

/// Searches the cuts that hold the group, unless they weigh too much, and leaves it decided as up.
void CutSearch::try_down(ShockId group, Weight paid, Weight at_least, PathPool::View* view) {
  paid += weights_[group];
  // The pool leaves out shocks that are too heavy, so all that it can show is "above the limit".
  if (!prunes(std::max(paid, at_least)) &&
      !(view != nullptr && prunes(std::min(paid + view->least_weight(group), limit_ + 1)))) {
    const CutFlow::Mark mark = flow_.mark();
    ++groups_tried_;
    decide(group, Verdict::kDown);
    down_.push_back(group);
    flow_.remove(model_.links_of[group]);
    explore(paid, view, true);
    down_.pop_back();
    flow_.roll_back(mark);
  }
  decide(group, Verdict::kUp);
}

/// False if nothing is left to search afterwards.
bool CutSearch::decide_promising_groups(Weight paid, PathPool::View& view) {
  const auto is_done = [&] { return prunes(std::min(paid + view.least_weight(), limit_ + 1)); };
  for (const ShockId shock : view.promising(limit_ - paid)) {
    if (is_done()) return false;
    if (std::ranges::binary_search(causes_.groups, shock)) try_down(shock, paid, 0, &view);
  }
  return !is_done();
}

/// Fills in `loads_`, which may count a path through a group several times, and returns the
/// undecided groups that carry flow, the most overloaded first.
std::vector<ShockId> CutSearch::overloaded_groups() {
  std::vector<ShockId> loaded;
  if (causes_.groups.empty()) return loaded;
  flow_.for_each_flow([&](LinkId link, Weight amount) {
    for (const ShockId group : causes_.groups_over[link]) {
      if (verdicts_[group] != Verdict::kUndecided) continue;
      if (loads_[group] == 0) loaded.push_back(group);
      loads_[group] = std::min(loads_[group] + amount, flow_.value());
    }
  });
  std::vector<std::pair<Weight, ShockId>> excess;
  for (const ShockId group : loaded) {
    if (loads_[group] > weights_[group])
      excess.emplace_back(weights_[group] - loads_[group], group);
    loads_[group] = 0;
  }
  own_work_ += 4.0 * count_of(loaded);
  std::ranges::sort(excess);
  loaded.resize(excess.size());
  std::ranges::transform(excess, loaded.begin(), &std::pair<Weight, ShockId>::second);
  return loaded;
}

void CutSearch::explore(Weight paid, PathPool::View* inherited, bool has_new_group) {
  account_for_step();
  const size_t decided_before = decided_.size();
  const CutFlow::Mark mark = flow_.mark();
  std::optional<PathPool::View> own_view;
  PathPool::View* view = has_new_group ? nullptr : inherited;
  // False once the pool shows that nothing is left here.
  const auto consult_pool = [&] {
    if (view != nullptr || groups_tried_ < kGroupsBeforePool) return true;
    own_view = pool_.view(inherited, down_, limit_ - paid);
    view = &*own_view;
    return decide_promising_groups(paid, *view);
  };
  const auto decide_all = [&](const std::vector<ShockId>& groups, Weight at_least) {
    return std::ranges::all_of(groups, [&](ShockId group) {
      if (!consult_pool()) return false;
      if (verdicts_[group] == Verdict::kUndecided) try_down(group, paid, at_least, view);
      return true;
    });
  };
  // Once no undecided group is overloaded, the flow bounds the cuts that use groups as well.
  if (consult_pool()) {
    const bool is_cut = flow_.saturate(limit_ - paid);
    const CutFlow::Boundary boundary = is_cut ? flow_.boundary() : CutFlow::Boundary{};
    if (is_cut) record(boundary);
    if (decide_all(overloaded_groups(), 0) && !prunes(paid + flow_.value()) &&
        decide_all(groups_touching(boundary), paid + flow_.value())) {
      for (const auto& [vertex, side] : boundary.sides) {
        if (flow_.side_of(vertex) != CutFlow::kFree) continue;
        const CutFlow::Mark before = flow_.mark();
        flow_.fix(vertex, static_cast<CutFlow::Side>(side ^ 1));
        explore(paid, view, false);
        flow_.roll_back(before);
        flow_.fix(vertex, side);
      }
    }
  }
  flow_.roll_back(mark);
  for (; decided_.size() > decided_before; decided_.pop_back())
    verdicts_[decided_.back()] = Verdict::kUndecided;
  --depth_;
}

/// The groups that could close one of the gates in place of its own shocks.
std::vector<ShockId> CutSearch::groups_touching(const CutFlow::Boundary& boundary) const {
  std::vector<ShockId> groups;
  if (causes_.groups.empty()) return groups;
  for (const auto [link, node] : boundary.gates) {
    if (link >= 0) std::ranges::copy(causes_.groups_over[link], std::back_inserter(groups));
  }
  return groups;
}

void CutSearch::record(const CutFlow::Boundary& boundary) {
  std::vector<std::vector<ShockId>> clauses;
  for (const auto [link, node] : boundary.gates) {
    std::vector<ShockId>& clause = clauses.emplace_back();
    if (link >= 0) std::ranges::copy(causes_.of_link[link], std::back_inserter(clause));
    if (node >= 0) std::ranges::copy(causes_.of_node[node], std::back_inserter(clause));
  }
  for (const ShockId group : down_) {
    const auto is_closed = [&](LinkId link) {
      return std::ranges::count(causes_.groups_over[link], group) > 0;
    };
    if (std::ranges::any_of(boundary.removed, is_closed)) clauses.push_back({group});
  }
  own_work_ += 30.0 * count_of(clauses);
  add(CutEvent::of(model_, std::move(clauses)));
  if (only_lightest_) limit_ = std::min(limit_, lightest_ - kTiedWeight);
}

}  // namespace rarenet

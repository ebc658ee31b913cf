#include "host/methods/islands/tree.hpp"

namespace rarenet {
namespace {

/// A promise that is only a bound must be this far below the grain before it is gambled on.
constexpr double kLogMargin = 1.4;
constexpr int kMostPresent = 2000;

/// Each shock that a cut still needs can be chosen in a few ways, and the promise allows for so
/// many.
constexpr double kLogWaysPerShock = 1.1;
constexpr double kMostLogWays = 3.4;

}  // namespace

IslandTree::IslandTree(const SupplyModel& model, const Causes& causes, const Ranking& ranking,
                       const std::vector<double>& worth, bool with_costs,
                       Cancellation& cancellation)
    : model_(model),
      worth_(worth),
      with_costs_(with_costs),
      cancellation_(cancellation),
      flow_(model, causes),
      members_(model, flow_),
      sums_(cost_index(model, with_costs ? model.shock_count() : 0)) {
  for (int rank = 0; rank < count_of(ranking.order()); ++rank)
    flow_.set_rank(ranking.order()[rank], rank);
  double nats = 0;
  for (const Shock& shock : model.shocks) nats += shock.repair_rate();
  ways_per_nat_ = std::min(kLogWaysPerShock * model.shock_count() / (nats + 1e-9), 0.5);
  for (const Shock& shock : model.shocks)
    terms_.push_back({-shock.repair_rate(), -shock.failure_rate(),
                      static_cast<double>(shock.q / (1 - shock.q))});
}

/// The logarithm of what a branch of probability 1 promises, if no cut in it weighs less.
double IslandTree::log_hope(Weight least) const {
  const double nats = static_cast<double>(least) / kWeightPerNat;
  return std::min(ways_per_nat_ * nats, kMostLogWays) - nats;
}

TreeYield IslandTree::grow(const TreeTask& task) {
  const double before = work();
  task_ = task;
  task_.most_work += before;
  stream_.emplace(task.key);
  flow_.start(task.root);
  decided_.clear();
  Branch trunk;
  follow(trunk, false);
  yield_.sums = sums_.take();
  yield_.work = work() - before;
  return std::exchange(yield_, {});
}

/// For a branch none of whose cuts weighs less than `least`.
bool IslandTree::survives(Branch& branch, Weight least, double margin) {
  const double shortfall = task_.log_grain - (branch.log_weight + log_hope(least));
  if (shortfall <= margin) return true;
  if (shortfall > 37 || fine_uniform(*stream_) >= std::exp(-shortfall)) return false;
  branch.log_weight += shortfall;
  sums_.open_cluster();
  return true;
}

/// Follows the side on which the shock is present, and leaves the branch as the other side.
void IslandTree::split(Branch& branch, ShockId shock, Weight least_left) {
  const bool was_in_cluster = sums_.is_in_cluster();
  const double repair_rate = model_.repair_rates[shock];
  Branch present{branch.log_weight + terms_[shock].log_present, branch.score + repair_rate};
  if (survives(present, std::max<Weight>(least_left, 0), kLogMargin)) {
    if (++depth_ > kMostPresent || work() > task_.most_work) throw TreeTooLarge();
    if (work() > next_poll_) {
      next_poll_ = work() + 1e5;
      cancellation_.check();
    }
    const IslandFlow::Mark mark = flow_.mark();
    const size_t decided = decided_.size();
    present.barrier = branch.barrier;
    flow_.decide(shock, true);
    decided_.emplace_back(shock, true);
    follow(present, true);
    decided_.resize(decided);
    flow_.roll_back(mark);
    --depth_;
    if (!was_in_cluster) sums_.close_cluster();
  }
  flow_.decide(shock, false);
  decided_.emplace_back(shock, false);
  branch.log_weight += terms_[shock].log_absent;
  branch.score -= repair_rate * terms_[shock].odds;
}

// A promising branch is split at its likeliest cut. What is left after that may hold very many
// unlikely cuts, so it is not gambled on as a whole, but split at each shock along a way out.
void IslandTree::follow(Branch& branch, bool may_be_dropped) {
  constexpr double kRounding = 1e-5;
  for (;;) {
    const double excess = branch.log_weight - task_.log_grain + kLogMargin;
    const double level =
        std::min(excess + kMostLogWays, excess / (1 - ways_per_nat_)) * kWeightPerNat;
    const bool is_lightest = flow_.raise(std::llround(std::max(level, 0.0)), branch.barrier);
    if (is_lightest && flow_.value() == 0) return add_leaf(branch);
    const IslandFlow::Overload overload = flow_.overload();
    if (may_be_dropped && !overload.groups.empty() && !survives(branch, overload.least, kLogMargin))
      return;
    for (const ShockId group : overload.groups)
      split(branch, group, overload.least - flow_.weight_of(group));
    if (flow_.value() > IslandFlow::kNever) return;
    const double shortfall = task_.log_grain - (branch.log_weight + log_hope(flow_.value()));
    if (shortfall <= kRounding && is_lightest) {
      const auto open = std::ranges::find_if(branch.barrier,
                                             [&](int pair) { return flow_.closer_of(pair) >= 0; });
      split(branch, flow_.closer_of(*open), 0);
      may_be_dropped = false;
    } else if (shortfall > kRounding && !may_be_dropped) {
      break;
    } else if (!survives(branch, flow_.value(), kRounding)) {
      return;
    }
  }
  for (const LinkId link : flow_.way_out()) {
    for (const ShockId shock : model_.shocks_of[link]) {
      if (flow_.is_open(shock))
        split(branch, shock,
              flow_.value() - std::min(flow_.loss_to(shock), flow_.weight_of(shock)));
    }
  }
}

/// Returns the node's worth.
double IslandTree::add_node(NodeId node, Real weight, double score) {
  sums_.add(out_index(node), weight);
  if (model_.has_rates) sums_.add(rate_index(node), weight * score);
  return worth_[node];
}

// A shock's cost is q times the derivative with respect to q.
void IslandTree::add_decided_costs(Real worth) {
  for (const auto& [shock, is_present] : decided_)
    sums_.add(cost_index(model_, shock), is_present ? worth : -worth * terms_[shock].odds);
}

void IslandTree::add_leaf(const Branch& branch) {
  ++yield_.leaves;
  members_.survey(task_.root);
  const Real weight = std::exp(Real{branch.log_weight});
  double worth = 0;
  for (const NodeId node : members_.usual()) worth += add_node(node, weight, branch.score);
  if (with_costs_) add_decided_costs(weight * worth);
  if (!sums_.is_in_cluster() && weight * worth > task_.least_listed) {
    LikelyFailure& failure = yield_.listed.emplace_back(LikelyFailure{{}, weight * worth});
    for (const auto& [shock, is_present] : decided_) {
      if (is_present) failure.shocks.push_back(shock);
    }
  }
  add_draws(branch);
}

/// Corrects the leaf for the states in which open shocks change its members.
void IslandTree::add_draws(const Branch& branch) {
  if (members_.open_shocks().empty() || std::isinf(task_.log_draw)) return;
  const double expected = std::exp(branch.log_weight - task_.log_draw) * members_.chance_of_any();
  if (expected > task_.most_work) throw TreeTooLarge();
  auto draws = static_cast<int64_t>(expected + fine_uniform(*stream_));
  if (draws == 0) return;
  double all_absent = branch.score;
  for (const ShockId shock : members_.open_shocks())
    all_absent -= model_.repair_rates[shock] * terms_[shock].odds;
  const Real weight = std::exp(Real{task_.log_draw});
  const bool was_in_cluster = sums_.is_in_cluster();
  for (; draws > 0; --draws) {
    if (draws % 64 == 0) cancellation_.check();
    const IslandMembers::Draw& draw = members_.draw(*stream_);
    double score = all_absent;
    for (const ShockId shock : draw.present)
      score += model_.repair_rates[shock] * (1 + terms_[shock].odds);
    sums_.open_cluster();
    Real worth = 0;
    for (const auto& [node, sign] : draw.changes)
      worth += sign * weight * add_node(node, sign * weight, score);
    if (with_costs_ && worth != 0) {
      add_decided_costs(worth);
      for (const ShockId shock : members_.open_shocks())
        sums_.add(cost_index(model_, shock), -worth * terms_[shock].odds);
      for (const ShockId shock : draw.present)
        sums_.add(cost_index(model_, shock), worth * (1 + terms_[shock].odds));
    }
    if (!was_in_cluster) sums_.close_cluster();
  }
}

}  // namespace rarenet

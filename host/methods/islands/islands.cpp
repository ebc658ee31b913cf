#include "host/methods/islands/islands.hpp"

#include <fmt/core.h>

#include "host/base/disjoint_sets.hpp"

namespace rarenet {
namespace {

constexpr double kEndless = std::numeric_limits<double>::infinity();
/// A root's grain is never above this part of its likeliest cut, so that those about as likely are
/// all followed, however many they are.
constexpr double kCoarsest = 0.125;
/// In arcs looked at, each some 5 ns.
constexpr double kMostPilotWork = 2e9;
constexpr double kCheapPass = 3e7;
/// The square of a smaller probability is lost to underflow.
constexpr double kLeastLog = -5000;
/// A tree that takes more work than this may be a hard node's.
constexpr double kHugeTree = 4e7;
/// Each gets a run of its own.
constexpr size_t kMostLeftOut = 32;

}  // namespace

IslandSampler::IslandSampler(const SupplyModel& model, const Causes& causes, const Ranking& ranking,
                             const IslandQuestion& question, const Context& context)
    : model_(model),
      causes_(causes),
      ranking_(ranking),
      question_(question),
      context_(context),
      trees_(context.threads),
      standings_(model.nodes, question.limit_of ? Standing::kUntried : Standing::kNeeded),
      is_wanted_(question.is_wanted),
      missing_(model.nodes) {
  for (NodeId node = 0; node < model.nodes; ++node) log_cuts_.push_back(ranking.log_cut_of(node));
  log_rough_ = log_cuts_;
}

/// By rank: the lowest of the values among the wanted nodes that could be charged to that root.
std::vector<double> IslandSampler::least_in_reach(const std::vector<double>& values) const {
  const std::vector<NodeId>& order = ranking_.order();
  DisjointSets parts(model_.nodes);
  std::vector<char> is_in(model_.nodes);
  std::vector<double> least_of_part(model_.nodes);
  std::vector<double> least(order.size(), kEndless);
  for (size_t rank = order.size(); rank-- > 0;) {
    const NodeId root = order[rank];
    if (is_wanted_[root] != 0) least[rank] = values[root];
    for (const Arc arc : model_.arcs[root]) {
      if (is_in[arc.to] == 0) continue;
      least[rank] = std::min(least[rank], least_of_part[parts.find(arc.to)]);
      parts.unite(root, arc.to);
      least_of_part[parts.find(root)] = least[rank];
    }
    least_of_part[parts.find(root)] = least[rank];
    is_in[root] = 1;
  }
  return least;
}

TreeYield IslandSampler::grow(const TreeTask& task, int thread) {
  std::unique_ptr<IslandTree> tree = std::move(trees_[thread]);
  if (!tree) {
    tree = std::make_unique<IslandTree>(model_, causes_, ranking_, question_.worth,
                                        question_.with_costs, context_.cancellation);
  }
  // One that throws is of no more use.
  TreeYield yield = tree->grow(task);
  trees_[thread] = std::move(tree);
  return yield;
}

/// The nodes that could be charged to this root, itself first.
std::vector<NodeId> IslandSampler::in_reach_of(size_t rank) const {
  const std::vector<NodeId>& order = ranking_.order();
  std::vector<char> is_open(model_.nodes);
  for (size_t later = rank + 1; later < order.size(); ++later) is_open[order[later]] = 1;
  std::vector<NodeId> queue{order[rank]};
  for (size_t head = 0; head < queue.size(); ++head) {
    for (const Arc arc : model_.arcs[queue[head]]) {
      if (std::exchange(is_open[arc.to], 0) != 0) queue.push_back(arc.to);
    }
  }
  return queue;
}

/// The wanted ones among them for which so much more would count. Nothing if they are too many to
/// leave out.
std::optional<std::vector<NodeId>> IslandSampler::affected_by(size_t rank, Real chance) const {
  std::vector<NodeId> affected = in_reach_of(rank);
  // A tenth of the error leaves room for the finest pass that run() aims at.
  std::erase_if(affected, [&](NodeId node) {
    const bool is_unmoved =
        missing_[node] + chance < std::exp(Real{log_rough_[node]}) * question_.rel_error / 10;
    return is_wanted_[node] == 0 || (is_unmoved && node != ranking_.order()[rank]);
  });
  if (left_out_.size() + affected.size() > kMostLeftOut) return std::nullopt;
  return affected;
}

/// Decides on a root whose tree is huge. All that the tree adds to any node is at most the root's
/// own chance of being out.
bool IslandSampler::sets_aside(size_t rank) {
  const NodeId root = ranking_.order()[rank];
  standings_[root] = Standing::kNeeded;
  if (!affected_by(rank, std::exp(Real{log_rough_[root]}))) return false;
  const Real limit = question_.limit_of(root);
  const std::optional<std::vector<NodeId>> affected = affected_by(rank, limit);
  if (!affected) return false;
  for (const NodeId node : *affected) is_wanted_[left_out_.emplace_back(node)] = 0;
  for (const NodeId node : in_reach_of(rank)) missing_[node] += limit;
  standings_[root] = Standing::kSetAside;
  return true;
}

/// No sampled term of a node's sum is worth much more than `fineness` times its rough value. A
/// pilot has an endless one.
IslandSampler::Pass IslandSampler::make_pass(double fineness, double most_work, Real least_listed) {
  // Yields are added in the order of the roots, so that threads change no digit.
  constexpr size_t kWave = 128;
  const std::vector<NodeId>& order = ranking_.order();
  const std::vector<double> least = least_in_reach(log_rough_);
  // A survivor promises one cut, but may stand for as many as the node's likeliest does.
  const std::vector<double> least_cut = least_in_reach(log_cuts_);
  Pass pass{std::vector<SampledSum>(
      IslandTree::cost_index(model_, question_.with_costs ? model_.shock_count() : 0))};
  ++passes_;
  for (size_t first = 0; first < order.size(); first += kWave) {
    std::vector<TreeYield> yields(std::min(kWave, order.size() - first));
    const auto task_of = [&](size_t rank) {
      const double log_grain = std::min(ranking_.log_cut_of(order[rank]) + std::log(kCoarsest),
                                        least_cut[rank] + std::log(fineness));
      return TreeTask{order[rank],
                      log_grain,
                      least[rank] + std::log(fineness),
                      context_.key().at(passes_ << 32 | rank),
                      most_work - pass.work,
                      least_listed};
    };
    std::vector<char> is_huge(yields.size());
    parallel_for(context_, yields.size(), [&](size_t item, int thread) {
      TreeTask task = task_of(first + item);
      if (least[first + item] == kEndless || standings_[task.root] == Standing::kSetAside) return;
      const bool is_tried = standings_[task.root] == Standing::kUntried;
      if (is_tried)
        task.most_work = std::min(task.most_work, kHugeTree + 200.0 * model_.link_count());
      try {
        yields[item] = grow(task, thread);
      } catch (const TreeTooLarge&) {
        if (!is_tried) throw;
        is_huge[item] = 1;
      }
    });
    std::vector<size_t> needed;
    for (size_t item = 0; item < yields.size(); ++item) {
      if (is_huge[item] != 0 && !sets_aside(first + item)) needed.push_back(item);
    }
    parallel_for(context_, needed.size(), [&](size_t index, int thread) {
      yields[needed[index]] = grow(task_of(first + needed[index]), thread);
    });
    for (TreeYield& yield : yields) {
      for (const auto& [index, sum] : yield.sums)
        pass.sums[index] = {pass.sums[index].value + sum.value,
                            pass.sums[index].variance + sum.variance};
      std::ranges::move(yield.listed, std::back_inserter(pass.listed));
      pass.work += yield.work;
      pass.leaves += yield.leaves;
    }
    if (context_.options.on_progress) {
      context_.options.on_progress({.seconds = context_.cancellation.seconds(),
                                    .stage = fmt::format("pass {}, {} of {} nodes", passes_,
                                                         first + yields.size(), order.size())});
    }
  }
  return pass;
}

void IslandSampler::note_rough(const Pass& pass) {
  for (NodeId node = 1; node < model_.nodes; ++node) {
    const Real out = std::clamp<Real>(pass.sums[IslandTree::out_index(node)].value, 0, 1);
    log_rough_[node] = std::max(ranking_.log_cut_of(node), static_cast<double>(std::log(out)));
  }
}

/// Returns the largest error of a wanted node.
double IslandSampler::accept(const Pass& pass, double fineness) {
  estimate_ = {std::vector<NodeValue>(model_.nodes),
               {pass.sums.begin() + IslandTree::cost_index(model_, 0), pass.sums.end()},
               pass.leaves};
  double worst = 0;
  for (NodeId node = 1; node < model_.nodes; ++node) {
    if (is_wanted_[node] == 0) continue;
    const SampledSum& out = pass.sums[IslandTree::out_index(node)];
    const SampledSum& rate = pass.sums[IslandTree::rate_index(node)];
    // As elsewhere, the error is never below what two unseen outcomes could add.
    const Real unseen = 2 * fineness * std::exp(Real{log_rough_[node]}) / out.value;
    const auto error_of = [&](const SampledSum& sum) {
      return sum.value > 0 && out.value > 0
                 ? static_cast<double>(std::max(std::sqrt(sum.variance) / sum.value, unseen) +
                                       missing_[node] / out.value)
                 : 1;
    };
    estimate_.values[node] = {std::clamp<Real>(out.value, 0, 1), std::max<Real>(rate.value, 0),
                              error_of(out), error_of(rate)};
    // The rate of a node that is mostly out is a small difference of large terms.
    const bool minds_rate = model_.has_rates && out.value < 0.5;
    worst = std::max({worst, error_of(out), minds_rate ? error_of(rate) : 0});
  }
  return worst;
}

std::vector<LikelyFailure> IslandSampler::likely_failures(double share) {
  constexpr double kFineness = 0.01;
  std::vector<LikelyFailure> likeliest;
  Real total = 0;
  for (NodeId node = 1; node < model_.nodes; ++node) {
    likeliest.push_back(
        {ranking_.cut_of(node), question_.worth[node] * std::exp(Real{log_cuts_[node]})});
    total += likeliest.back().value;
  }
  try {
    return make_pass(kFineness, kMostPilotWork / 20, share * total).listed;
  } catch (const TreeTooLarge&) {
    return likeliest;
  }
}

bool IslandSampler::run() try {
  for (size_t rank = 0; rank < ranking_.order().size(); ++rank) {
    const NodeId root = ranking_.order()[rank];
    if (is_wanted_[root] != 0 && ranking_.log_cut_of(root) < kLeastLog &&
        !(question_.limit_of && sets_aside(rank)))
      return false;
  }
  const Pass pilot = make_pass(kEndless, kMostPilotWork);
  note_rough(pilot);
  // A costly network gets a coarse pass first, so that a time limit finds some result.
  double fineness = std::min(std::max(question_.rel_error / 10, pilot.work / 1e11), kCoarsest);
  for (;;) {
    const Pass pass = make_pass(fineness, kEndless);
    const double worst = accept(pass, fineness);
    // Of thousands of nodes some are three errors out, so where it is cheap the aim is a third.
    const double aim = question_.rel_error / (pass.work < kCheapPass ? 3 : 1);
    if (worst <= aim) return true;
    note_rough(pass);
    fineness *= std::clamp(0.7 * std::pow(aim / worst, 2), 0.06, 0.6);
  }
} catch (const TreeTooLarge&) {
  return false;
}

}  // namespace rarenet

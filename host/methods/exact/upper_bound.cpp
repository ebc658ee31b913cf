#include "host/methods/exact/upper_bound.hpp"

#include <algorithm>
#include <queue>

#include "host/criteria/connectivity/paths.hpp"
#include "host/criteria/connectivity/search.hpp"
#include "host/methods/exact/solve.hpp"

namespace rarenet {
namespace {

constexpr double kMostArcsForPaths = 2e7;
constexpr double kMostBandWork = 4e6;  // In the sweep's units.
constexpr double kWorkPerBandLink = 150;
constexpr int kWidestRadius = 5;
constexpr double kCloseEnough = 1.002;

class Surroundings {
 public:
  Surroundings(const Model& model, const std::vector<NodeId>& order)
      : model_(model),
        ranks_(model.nodes, model.nodes),
        link_used_by_(model.link_count(), -1),
        seen_(model.nodes, -1),
        back_(model.nodes),
        place_(model.nodes),
        shock_place_(model.shock_count(), -1) {
    for (int rank = 0; rank < count_of(order); ++rank) ranks_[order[rank]] = rank;
  }

  /// Each of some paths that share no shock must be broken.
  Scaled by_disjoint_paths(NodeId terminal, Cancellation& cancellation) {
    Scaled all_broken = Scaled::of(1);
    for (int paths = 0; paths < model_.arcs[terminal].size(); ++paths) {
      if (paths > 0 && arcs_seen_ > kMostArcsForPaths) break;
      if (arcs_seen_ > next_poll_) {
        next_poll_ = arcs_seen_ + 1e5;
        cancellation.check();
      }
      const std::vector<LinkId> path = shortest_path(terminal, true);
      if (path.empty()) break;
      Real broken = 0;
      for (const ShockId shock : shocks_on(model_, path)) {
        broken = either(broken, model_.shocks[shock].q);
        for (const LinkId link : model_.links_of[shock]) link_used_by_[link] = terminal;
        arcs_seen_ += model_.links_of[shock].size();
      }
      all_broken = all_broken * to_scaled(broken);
    }
    return all_broken;
  }

  /// The links among the nodes near a shortest path, with the earlier terminals as one node.
  /// Nothing if there are more than `most_links`.
  std::optional<Model> band(NodeId terminal, int radius, size_t most_links) {
    std::vector<NodeId> nodes{terminal};
    const std::vector<LinkId> path = shortest_path(terminal, false);
    seen_[terminal] = ++search_;
    const auto take = [&](NodeId node) {
      if (std::exchange(seen_[node], search_) != search_) nodes.push_back(node);
    };
    for (const LinkId link : path) {
      take(model_.ends[link].a);
      take(model_.ends[link].b);
    }
    size_t arcs = 0;
    for (size_t head = 0; radius > 0; --radius) {
      for (const size_t end = nodes.size(); head < end; ++head) {
        arcs += model_.arcs[nodes[head]].size();
        if (arcs > 2 * most_links) return std::nullopt;
        for (const Arc arc : model_.arcs[nodes[head]]) take(arc.to);
      }
    }
    Draft draft{2, {0, 1}, {}, {}, {}};
    for (const NodeId node : nodes)
      place_[node] = node == terminal ? 0 : ranks_[node] < ranks_[terminal] ? 1 : draft.nodes++;
    std::vector<LinkId> links;
    for (const NodeId node : nodes) {
      for (const Arc arc : model_.arcs[node]) {
        if (arc.to < node || seen_[arc.to] != search_ || place_[arc.to] == place_[node]) continue;
        draft.ends.push_back({place_[node], place_[arc.to]});
        links.push_back(arc.link);
      }
      if (links.size() > most_links) return std::nullopt;
    }
    for (const ShockId shock : shocks_on(model_, links)) {
      shock_place_[shock] = count_of(draft.shocks);
      draft.shocks.push_back(model_.shocks[shock]);
    }
    draft.links_of = Lists<LinkId>::grouped(count_of(draft.shocks), [&](auto emit) {
      for (LinkId link = 0; link < count_of(links); ++link) {
        for (const ShockId shock : model_.shocks_of[links[link]]) emit(shock_place_[shock], link);
      }
    });
    return settle(draft);
  }

 private:
  /// To any earlier terminal; empty if there is none.
  std::vector<LinkId> shortest_path(NodeId terminal, bool avoid_used) {
    queue_.assign(1, terminal);
    seen_[terminal] = ++search_;
    for (size_t head = 0; head < queue_.size(); ++head) {
      for (const Arc arc : model_.arcs[queue_[head]]) {
        ++arcs_seen_;
        if (seen_[arc.to] == search_ || (avoid_used && link_used_by_[arc.link] == terminal))
          continue;
        seen_[arc.to] = search_;
        back_[arc.to] = {queue_[head], arc.link};
        queue_.push_back(arc.to);
        if (ranks_[arc.to] >= ranks_[terminal]) continue;
        std::vector<LinkId> path;
        for (NodeId node = arc.to; node != terminal; node = back_[node].to)
          path.push_back(back_[node].link);
        return path;
      }
    }
    return {};
  }

  const Model& model_;
  std::vector<int> ranks_;
  std::vector<NodeId> link_used_by_;
  std::vector<int> seen_;
  int search_ = 0;
  std::vector<Arc> back_;
  std::vector<NodeId> queue_;
  std::vector<NodeId> place_;
  std::vector<ShockId> shock_place_;
  double arcs_seen_ = 0;
  double next_poll_ = 0;
};

struct Term {
  Scaled chance;
  NodeId terminal;
  int radius = 0;
  /// What a wider band might still take off. The terms are worked on in this order.
  Scaled promise;

  bool operator<(const Term& other) const { return promise < other.promise; }
};

}  // namespace

void lower_upper_bound(const Model& model, Scaled lower_bound, Cancellation& cancellation,
                       Scaled& bound) {
  const std::vector<NodeId> order = terminal_order(model);
  Surroundings surroundings(model, order);
  std::vector<Scaled> chances(model.terminals);
  std::priority_queue<Term> open;
  for (size_t rank = 1; rank < order.size(); ++rank) {
    chances[order[rank]] = surroundings.by_disjoint_paths(order[rank], cancellation);
    open.push({chances[order[rank]], order[rank], 0, chances[order[rank]]});
  }
  double work = 0;
  for (int round = 0;; ++round) {
    const bool is_done = open.empty() || work > kMostBandWork;
    if (is_done || round % (1 + model.terminals / 256) == 0) {
      Scaled sum;
      for (const Scaled chance : chances) sum = sum + chance;
      bound = std::min(bound, sum);
    }
    if (is_done || bound < lower_bound * kCloseEnough) return;
    cancellation.check();
    Term term = open.top();
    open.pop();
    // The first useful bands are allowed whatever their length, since that is linear work.
    const bool is_first = round < 2 && model.terminals == 2;
    const double allowed = is_first ? 4 * kMostBandWork : kMostBandWork - work;
    std::optional<Model> band = surroundings.band(term.terminal, ++term.radius,
                                                  static_cast<size_t>(allowed / kWorkPerBandLink));
    work += 1000;
    if (!band) continue;
    work += kWorkPerBandLink * band->link_count();
    Reduction solved = reduce(std::move(*band));
    SweepBudget budget{std::min(allowed, 1e3 * solved.model.link_count() + 5e5)};
    const double before = budget.work;
    const std::optional<ExactSolution> solution = sweep(solved.model, budget, cancellation);
    work += before - budget.work;
    if (!solution) {
      work += before / 4;  // For the search for an order.
      continue;
    }
    const Scaled chance = to_scaled(solved.offset + solved.factor * solution->unreliability);
    if (chance.is_zero()) continue;  // Below the range of the sweep's numbers.
    const double gain = 1 - (chance / term.chance).value();
    chances[term.terminal] = term.chance = std::min(term.chance, chance);
    term.promise = term.chance * (gain > 0 ? gain : term.radius < 3 ? 0.5 : 0);
    if (term.radius < kWidestRadius && bound * 1e-5 < term.promise) open.push(term);
  }
}

}  // namespace rarenet

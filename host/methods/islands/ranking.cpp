// The node whose known cut is the heaviest is taken next. A lighter cut would leave all the ranked
// nodes in service, since theirs are heavier still, so its flow may end at the nearest of them. If
// there is one, every node behind it learns of it and waits its turn.
#include "host/methods/islands/ranking.hpp"

#include <queue>

#include "host/base/fingerprint.hpp"

namespace rarenet {

class Ranking::Builder {
 public:
  Builder(const SupplyModel& model, const Causes& causes, Cancellation& cancellation,
          Ranking& ranking)
      : model_(model),
        cancellation_(cancellation),
        ranking_(ranking),
        flow_(model, causes),
        link_stamps_(model.ends.size(), -1),
        node_stamps_(model.nodes, -1),
        covered_(model.shocks.size()) {
    ranking.cuts_.push_back({{}, kEndlessWeight});
    ranking.cut_of_.resize(model.nodes);
    for (NodeId node = 1; node < model.nodes; ++node) {
      ranking.cuts_.push_back(cut_around(node));
      give_latest_cut(node);
    }
  }

  void run() {
    std::vector<char> was_searched(model_.nodes);
    while (!waiting_.empty()) {
      const auto [weight, scrambled, node] = waiting_.top();
      waiting_.pop();
      if (weight != weight_at(node)) continue;
      if (std::exchange(was_searched[node], 1) == 0 && finds_lighter_cut(node)) {
        share_cut(node);
      } else {
        flow_.set_rank(node, count_of(ranking_.order_));
        ranking_.order_.push_back(node);
      }
    }
  }

 private:
  static constexpr double kSpareWork = 3e8;
  static constexpr double kWorkPerNode = 1e5;

  Weight weight_at(NodeId node) const { return ranking_.cuts_[ranking_.cut_of_[node]].weight; }

  // Ties are scrambled, so that the ranked nodes are soon everywhere.
  void give_latest_cut(NodeId node) {
    ranking_.cut_of_[node] = count_of(ranking_.cuts_) - 1;
    waiting_.emplace(weight_at(node), Fingerprint().add(node).value() * 0x9E3779B97F4A7C15, node);
  }

  /// Closes the node's own links, with the shocks that weigh least for each.
  KnownCut cut_around(NodeId node) {
    std::vector<ShockId> striking;
    int open = 0;
    ++stamp_;
    for (const Arc arc : model_.arcs[node]) {
      if (!model_.leads_back(arc)) continue;
      link_stamps_[arc.link] = stamp_;
      ++open;
      for (const ShockId shock : model_.shocks_of[arc.link]) {
        if (covered_[shock]++ == 0) striking.push_back(shock);
      }
    }
    std::ranges::sort(striking, {}, [&](ShockId shock) {
      return std::pair(flow_.weight_of(shock) / covered_[shock], shock);
    });
    KnownCut cut{{}, 0};
    for (const ShockId shock : striking) {
      covered_[shock] = 0;
      const int before = open;
      for (const LinkId link : model_.links_of[shock]) {
        if (open == 0) break;
        if (std::exchange(link_stamps_[link], -1) == stamp_) --open;
      }
      if (open == before) continue;
      cut.shocks.push_back(shock);
      cut.weight += flow_.weight_of(shock);
    }
    return open == 0 ? cut : KnownCut{{}, kEndlessWeight};
  }

  bool finds_lighter_cut(NodeId node) {
    flow_.start(node);
    best_ = {{}, weight_at(node)};
    most_work_ = std::max(flow_.work(), kSpareWork) + kWorkPerNode;
    explore(0, {});
    return best_.weight < weight_at(node);
  }

  /// Tries each group that the flow relies on for more than its weight, down and then up.
  void explore(Weight paid, IslandFlow::Barrier barrier) {
    cancellation_.check();
    if (flow_.raise(best_.weight - kTiedWeight - paid, barrier) &&
        paid + flow_.value() < best_.weight - kTiedWeight) {
      best_ = {down_, paid + flow_.value()};
      for (const int pair : barrier) {
        if (const ShockId shock = flow_.closer_of(pair); shock >= 0) best_.shocks.push_back(shock);
      }
    }
    const IslandFlow::Overload overload = flow_.overload();
    for (const ShockId group : overload.groups) {
      if (paid + std::max(overload.least, flow_.weight_of(group)) < best_.weight - kTiedWeight) {
        // Some cut must be found, however long that takes.
        if (flow_.work() > most_work_ && best_.weight < kEndlessWeight) {
          ranking_.was_cut_short_ = true;
          return;
        }
        const IslandFlow::Mark mark = flow_.mark();
        flow_.decide(group, true);
        down_.push_back(group);
        explore(paid + flow_.weight_of(group), barrier);
        down_.pop_back();
        flow_.roll_back(mark);
      }
      flow_.decide(group, false);
    }
  }

  void share_cut(NodeId root) {
    ++stamp_;
    for (const ShockId shock : best_.shocks) {
      for (const LinkId link : model_.links_of[shock]) link_stamps_[link] = stamp_;
    }
    ranking_.cuts_.push_back(best_);
    std::vector<NodeId> island{root};
    node_stamps_[root] = stamp_;
    for (size_t head = 0; head < island.size(); ++head) {
      if (best_.weight < weight_at(island[head])) give_latest_cut(island[head]);
      for (const Arc arc : model_.arcs[island[head]]) {
        if (model_.leads_back(arc) && link_stamps_[arc.link] != stamp_ &&
            std::exchange(node_stamps_[arc.to], stamp_) != stamp_)
          island.push_back(arc.to);
      }
    }
  }

  const SupplyModel& model_;
  Cancellation& cancellation_;
  Ranking& ranking_;
  IslandFlow flow_;
  std::priority_queue<std::tuple<Weight, uint64_t, NodeId>> waiting_;
  std::vector<int> link_stamps_;
  std::vector<int> node_stamps_;
  int stamp_ = 0;
  std::vector<int> covered_;
  KnownCut best_{};
  std::vector<ShockId> down_;
  double most_work_ = 0;
};

Ranking::Ranking(const SupplyModel& model, const Causes& causes, Cancellation& cancellation) {
  Builder builder(model, causes, cancellation, *this);
  until_cancelled([&] { builder.run(); });
}

}  // namespace rarenet

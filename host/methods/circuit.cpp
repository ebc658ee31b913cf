// Nodes are eliminated one by one, as in Gaussian elimination over (min, max): a node's neighbours
// are joined pairwise by the time of the path through it. A pass in the other direction then gives
// the time at which the ends of every link become connected.
#include "host/methods/circuit.hpp"

#include <bit>
#include <map>

namespace rarenet {
namespace {

constexpr int kMostShocks = 2000;
constexpr int kMostGatesPerShock = 25;

/// Batcher's merge exchange, which sorts any number of items.
std::vector<Comparator> sorting_network(int count) {
  std::vector<Comparator> network;
  const auto top = static_cast<int>(std::bit_ceil(static_cast<unsigned>(count)) / 2);
  for (int p = top; p > 0; p /= 2) {
    for (int q = 2 * top, distance = p, bit = 0; q >= 2 * p; q /= 2, distance = q - p, bit = p) {
      for (int i = 0; i + distance < count; ++i) {
        if ((i & p) == bit)
          network.push_back({static_cast<uint16_t>(i), static_cast<uint16_t>(i + distance)});
      }
    }
  }
  return network;
}

class Compiler {
 public:
  explicit Compiler(const Model& model) : model_(model), neighbours_(model.nodes) {
    circuit_.never = model.shock_count();
    circuit_.slots = circuit_.never + 1;
  }

  std::optional<Circuit> compile(bool turnip) {
    for (LinkId link = 0; link < model_.link_count(); ++link) add_link(link);
    if (!eliminate_all()) return std::nullopt;
    if (turnip) {
      substitute_back();
      for (ShockId shock = 0; shock < model_.shock_count(); ++shock) find_departure(shock);
      circuit_.sorter = sorting_network(model_.shock_count());
    }
    return std::move(circuit_);
  }

 private:
  /// A value is the slot that holds it. Inputs are shared; a value gets its own slot once it
  /// changes.
  int gate(int& value, int limit, int a, int b) {
    if (value <= circuit_.never) value = circuit_.slots++;
    emit(value, limit, a, b);
    return value;
  }

  void emit(int to, int limit, int a, int b) {
    const auto slot = [](int index) { return static_cast<uint16_t>(index); };
    circuit_.gates.push_back({slot(to), slot(limit), slot(a), slot(b)});
  }

  void lower(int& value, int a, int b) { gate(value, value, a, b); }
  void raise(int& value, int other) { gate(value, circuit_.never, value, other); }

  int& between(NodeId a, NodeId b) {
    const auto [entry, is_new] = pairs_.try_emplace(std::minmax(a, b), circuit_.never);
    if (is_new) {
      neighbours_[a].push_back(b);
      neighbours_[b].push_back(a);
    }
    return entry->second;
  }

  void add_link(LinkId link) {
    const Range<ShockId> shocks = model_.shocks_of[link];
    int up = shocks[0];
    for (int i = 1; i < shocks.size(); ++i) raise(up, shocks[i]);
    int& pair = between(model_.ends[link].a, model_.ends[link].b);
    if (pair == circuit_.never) {
      pair = up;
    } else {
      lower(pair, up, up);
    }
  }

  template <class Visit>
  void for_each_triangle(NodeId node, Visit visit) {
    const std::vector<NodeId>& around = neighbours_[node];
    for (size_t i = 0; i < around.size(); ++i) {
      for (size_t j = 0; j < i; ++j)
        visit(between(node, around[i]), between(node, around[j]), between(around[i], around[j]));
    }
  }

  /// Fewest neighbours first, and terminals last. Each terminal must reach one that remains.
  bool eliminate_all() {
    std::vector<NodeId> waiting = indices(model_.nodes);
    while (waiting.size() > 1) {
      const NodeId node = std::ranges::min(waiting, {}, [&](NodeId v) {
        return std::pair(v < model_.terminals, neighbours_[v].size());
      });
      const int degree = count_of(neighbours_[node]);
      if (count_of(circuit_.gates) + degree * degree / 2 >
          kMostGatesPerShock * model_.shock_count())
        return false;
      for_each_triangle(node,
                        [&](int left, int right, int& across) { lower(across, left, right); });
      if (node < model_.terminals) {
        int reached = circuit_.never;
        for (const NodeId other : neighbours_[node])
          lower(reached, between(node, other), between(node, other));
        if (count_of(waiting) == model_.terminals) circuit_.joined = reached;
        raise(circuit_.joined, reached);
      }
      for (const NodeId other : neighbours_[node]) std::erase(neighbours_[other], node);
      std::erase(waiting, node);
      order_.push_back(node);
    }
    return true;
  }

  void substitute_back() {
    for (auto node = order_.rbegin(); node != order_.rend(); ++node) {
      for_each_triangle(*node, [&](int& left, int& right, int across) {
        lower(left, right, across);
        lower(right, left, across);
      });
    }
    // Input slots are about to be overwritten.
    for (auto& [ends, value] : pairs_) {
      if (value < circuit_.never) raise(value, value);
    }
  }

  /// An anti-shock is discarded once the ends of each of its links are connected.
  void find_departure(ShockId shock) {
    const auto closed_at = [&](LinkId link) {
      return between(model_.ends[link].a, model_.ends[link].b);
    };
    const Range<LinkId> links = model_.links_of[shock];
    int closed = closed_at(links[0]);
    for (int i = 1; i < links.size(); ++i)
      closed = gate(spare_, circuit_.never, closed, closed_at(links[i]));
    emit(shock, shock, closed, closed);
    emit(shock, shock, circuit_.joined, circuit_.joined);
  }

  const Model& model_;
  Circuit circuit_;
  std::map<std::pair<NodeId, NodeId>, int> pairs_;
  std::vector<std::vector<NodeId>> neighbours_;  // Once a node is gone: those it had then.
  std::vector<NodeId> order_;
  int spare_ = 0;
};

}  // namespace

std::optional<Circuit> compile_circuit(const Model& model, bool turnip) {
  // These limits also keep every slot's number within 16 bits.
  const int most = turnip ? CircuitKernel::kMostTurnipShocks : kMostShocks;
  if (model.shock_count() > most || model.link_count() > kMostShocks) return std::nullopt;
  return Compiler(model).compile(turnip);
}

}  // namespace rarenet

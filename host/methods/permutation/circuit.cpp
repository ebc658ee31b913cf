// Nodes are eliminated one by one, as in Gaussian elimination over (min, max): a node's neighbours
// are joined pairwise by the time of the path through it. A pass in the other direction then gives
// the time at which the ends of every link become connected.
#include "host/methods/permutation/circuit.hpp"

#include <bit>
#include <map>
#include <span>

namespace rarenet {
namespace {

/// A union-find's work goes with the nodes, and beyond this it is the faster.
constexpr int kMostTrianglesPerNode = 90;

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

/// By node: its neighbours at the time when it was eliminated.
struct Elimination {
  std::vector<NodeId> order;
  std::vector<std::vector<NodeId>> neighbours;
};

/// Fewest neighbours first, and terminals last. Nothing if that takes too many triangles.
std::optional<Elimination> eliminate(const Model& model) {
  Elimination done{{}, std::vector<std::vector<NodeId>>(model.nodes)};
  auto& neighbours = done.neighbours;
  const auto join = [&](NodeId a, NodeId b) {
    if (a == b || std::ranges::find(neighbours[a], b) != neighbours[a].end()) return;
    neighbours[a].push_back(b);
    neighbours[b].push_back(a);
  };
  for (const LinkEnds link : model.ends) join(link.a, link.b);
  int triangles = 0;
  for (std::vector<NodeId> waiting = indices(model.nodes); !waiting.empty();) {
    const NodeId node = std::ranges::min(waiting, {}, [&](NodeId v) {
      return std::pair(v < model.terminals, neighbours[v].size());
    });
    const std::vector<NodeId>& around = neighbours[node];
    triangles += count_of(around) * (count_of(around) - 1) / 2;
    if (triangles > kMostTrianglesPerNode * model.nodes) return std::nullopt;
    for (size_t i = 0; i < around.size(); ++i) {
      std::erase(neighbours[around[i]], node);
      for (size_t j = 0; j < i; ++j) join(around[i], around[j]);
    }
    std::erase(waiting, node);
    done.order.push_back(node);
  }
  return done;
}

/// The elimination tree's postorder. It has the same triangles, but finishes one region of the
/// graph before the next, which keeps their slots in the cache.
std::vector<NodeId> region_by_region(const Elimination& done) {
  std::vector<int> position(done.order.size());
  for (int i = 0; i < count_of(position); ++i) position[done.order[i]] = i;
  std::vector<std::vector<NodeId>> children(done.order.size());
  std::vector<NodeId> stack;
  for (const NodeId node : done.order) {
    const std::vector<NodeId>& later = done.neighbours[node];
    if (later.empty()) {
      stack.push_back(node);
    } else {
      children[std::ranges::min(later, {}, [&](NodeId v) { return position[v]; })].push_back(node);
    }
  }
  std::vector<NodeId> order;
  while (!stack.empty()) {
    order.push_back(stack.back());
    stack.pop_back();
    stack.insert(stack.end(), children[order.back()].begin(), children[order.back()].end());
  }
  std::ranges::reverse(order);
  return order;
}

class Compiler {
 public:
  Compiler(const Model& model, const Elimination& done)
      : model_(model), neighbours_(done.neighbours), order_(region_by_region(done)) {
    circuit_.never = model.shock_count();
    circuit_.joined = circuit_.never + 1;
    spare_ = circuit_.never + 2;
    circuit_.slots = circuit_.never + 3;
    for (const NodeId node : order_) {
      for (const NodeId other : neighbours_[node])
        pairs_[std::minmax(node, other)] = circuit_.slots++;
    }
  }

  Circuit compile(bool turnip) {
    set_pairs();
    for (const NodeId node : order_) add_triangles(node);
    find_joining();
    if (turnip) {
      for (ShockId shock = 0; shock < model_.shock_count(); ++shock) find_departure(shock);
      circuit_.sorter = sorting_network(model_.shock_count());
    }
    return std::move(circuit_);
  }

 private:
  static uint16_t narrow(int slot) { return static_cast<uint16_t>(slot); }

  static int emit(std::vector<Gate>& gates, int to, int limit, int a, int b) {
    gates.push_back({narrow(to), narrow(limit), narrow(a), narrow(b)});
    return to;
  }

  /// to = min(limit, the latest of `slots`).
  void emit_latest(std::vector<Gate>& gates, int to, int limit,
                   const std::vector<int>& slots) const {
    int latest = slots[0];
    for (size_t i = 1; i + 1 < slots.size(); ++i)
      latest = emit(gates, spare_, circuit_.never, latest, slots[i]);
    emit(gates, to, limit, latest, slots.back());
  }

  int between(NodeId a, NodeId b) const { return pairs_.at(std::minmax(a, b)); }
  int across(LinkId link) const { return between(model_.ends[link].a, model_.ends[link].b); }

  /// A link is up once all its shocks are gone, and a pair is joined by its first link.
  void set_pairs() {
    const int never = circuit_.never;
    std::vector<bool> is_set(circuit_.slots);
    for (LinkId link = 0; link < model_.link_count(); ++link) {
      const int pair = across(link);
      const Range<ShockId> shocks = model_.shocks_of[link];
      emit_latest(circuit_.opening, pair, is_set[pair] ? pair : never,
                  {shocks.begin(), shocks.end()});
      is_set[pair] = true;
    }
    for (int pair = spare_ + 1; pair < circuit_.slots; ++pair) {
      if (!is_set[pair]) emit(circuit_.opening, pair, never, never, never);
    }
  }

  /// Diagonal by diagonal, so that a triangle seldom waits for a slot that the last one wrote.
  void add_triangles(NodeId node) {
    const std::vector<NodeId>& around = neighbours_[node];
    for (size_t apart = 1; apart < around.size(); ++apart) {
      for (size_t j = 0, i = apart; i < around.size(); ++j, ++i) {
        circuit_.triangles.push_back({narrow(between(node, around[i])),
                                      narrow(between(node, around[j])),
                                      narrow(between(around[i], around[j]))});
      }
    }
  }

  /// Each terminal but the last must reach one that is eliminated after it.
  void find_joining() {
    int joined = -1;
    for (NodeId terminal = 0; terminal < model_.terminals; ++terminal) {
      if (neighbours_[terminal].empty()) continue;
      int reached = between(terminal, neighbours_[terminal][0]);
      for (const NodeId other : std::span(neighbours_[terminal]).subspan(1))
        reached = emit(circuit_.closing, spare_, reached, between(terminal, other),
                       between(terminal, other));
      joined = emit(circuit_.closing, circuit_.joined, circuit_.never, reached,
                    joined < 0 ? reached : joined);
    }
  }

  /// An anti-shock is discarded once the ends of each of its links are connected.
  void find_departure(ShockId shock) {
    std::vector<int> closed;
    for (const LinkId link : model_.links_of[shock]) closed.push_back(across(link));
    emit_latest(circuit_.closing, shock, shock, closed);
    emit(circuit_.closing, shock, shock, circuit_.joined, circuit_.joined);
  }

  const Model& model_;
  const std::vector<std::vector<NodeId>>& neighbours_;
  std::vector<NodeId> order_;
  Circuit circuit_;
  std::map<std::pair<NodeId, NodeId>, int> pairs_;
  int spare_ = 0;
};

}  // namespace

std::optional<Circuit> compile_circuit(const Model& model, bool turnip) {
  // These limits also keep every slot's number within 16 bits.
  if (std::max(model.shock_count(), model.link_count()) > CircuitView::kMostShocks)
    return std::nullopt;
  const std::optional<Elimination> done = eliminate(model);
  if (!done) return std::nullopt;
  return Compiler(model, *done).compile(turnip);
}

CircuitView bind_circuit(Memory& memory, const Model& model, const Circuit& circuit,
                         Direction direction, bool turnip) {
  return {bind_clock(memory, model, direction),
          turnip,
          circuit.slots,
          circuit.never,
          circuit.joined,
          memory.put_range(circuit.opening),
          memory.put_range(circuit.triangles),
          memory.put_range(circuit.closing),
          memory.put_range(circuit.sorter),
          direction == Direction::kFailure};
}

}  // namespace rarenet

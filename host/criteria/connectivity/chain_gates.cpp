// All that the rest of the network needs to know of a region is which of its border nodes it joins.
// A sweep walks the tree of regions, carrying that summary of everything outside down to each
// shock, and new summaries of the inside back up. So all shocks together cost a few tests' gates.
#include "host/criteria/connectivity/chain_gates.hpp"

#include <algorithm>

#include "host/criteria/connectivity/regions.hpp"

namespace rarenet {
namespace {

constexpr int kWidestSummary = 96;

using Wire = GateWriter::Wire;

struct Summary {
  std::vector<NodeId> nodes;   ///< Sorted.
  std::vector<Wire> passable;  ///< By place in `nodes`: no shock of the region takes that node.
  std::vector<Wire> joined;    ///< By pair of places, through the nodes that were left out.
  Wire whole;                  ///< Each terminal that was left out reaches one that was not.

  static size_t pair(size_t i, size_t j) {
    return std::max(i, j) * (std::max(i, j) - 1) / 2 + std::min(i, j);
  }
  size_t place_of(NodeId node) const {
    return std::ranges::lower_bound(nodes, node) - nodes.begin();
  }
};

struct TooWide {};

class SummaryWriter {
 public:
  SummaryWriter(const Model& model, const Regions& regions, size_t most_gates)
      : terminals_(model.terminals),
        regions_(regions),
        most_gates_(most_gates),
        writer_(model.shock_count()),
        inside_(regions.all.size()) {
    for (int region = 0; region < count_of(inside_); ++region) summarise(region);
  }

  std::optional<GateList> test() {
    writer_.answer(inside_.back().whole, -1);
    return writer_.finish();
  }

  std::optional<GateList> sweep() {
    constexpr size_t kFewestTestsInASweep = 5;
    if (kFewestTestsInASweep * writer_.size() > most_gates_) throw TooWide();
    sweep(count_of(inside_) - 1, unjoined({}));
    return writer_.finish();
  }

 private:
  void sweep(int region, const Summary& outside) {
    const Regions::Region& own = regions_.all[region];
    if (own.left < 0) {
      const Summary all = reduced(united(outside, of_pieces(region, writer_.yes())), {});
      writer_.answer(all.whole, region);
    } else {
      for (const auto& [part, other] : {std::pair(own.left, own.right), {own.right, own.left}})
        sweep(part, reduced(united(outside, inside_[other]), regions_.all[part].border));
    }
    summarise(region);
  }

  void summarise(int region) {
    const Regions::Region& own = regions_.all[region];
    inside_[region] = reduced(own.left < 0 ? of_pieces(region, GateWriter::absent(region))
                                           : united(inside_[own.left], inside_[own.right]),
                              own.border);
  }

  Summary unjoined(std::vector<NodeId> nodes) const {
    std::ranges::sort(nodes);
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    if (count_of(nodes) > kWidestSummary || writer_.size() > most_gates_) throw TooWide();
    const size_t count = nodes.size();
    return {std::move(nodes), std::vector(count, writer_.yes()),
            std::vector(count * (count - 1) / 2, writer_.no()), writer_.yes()};
  }

  Summary of_pieces(ShockId shock, Wire up) const {
    std::vector<NodeId> ends;
    for (const LinkEnds piece : regions_.pieces_of[shock])
      ends.insert(ends.end(), {piece.a, piece.b});
    Summary summary = unjoined(std::move(ends));
    for (const LinkEnds piece : regions_.pieces_of[shock]) {
      const size_t a = summary.place_of(piece.a), b = summary.place_of(piece.b);
      (a == b ? summary.passable[a] : summary.joined[Summary::pair(a, b)]) = up;
    }
    return summary;
  }

  Summary united(const Summary& first, const Summary& second) {
    std::vector<NodeId> nodes = first.nodes;
    nodes.insert(nodes.end(), second.nodes.begin(), second.nodes.end());
    Summary both = unjoined(std::move(nodes));
    for (const Summary* part : {&first, &second}) {
      std::vector<size_t> places;
      for (const Wire* joined = part->joined.data(); const NodeId node : part->nodes) {
        const size_t own = both.place_of(node);
        both.passable[own] = writer_.all_of(both.passable[own], part->passable[places.size()]);
        for (const size_t other : places) {
          Wire& pair = both.joined[Summary::pair(own, other)];
          pair = writer_.any_of(pair, *joined++);
        }
        places.push_back(own);
      }
    }
    both.whole = writer_.all_of(first.whole, second.whole);
    return both;
  }

  std::vector<size_t> neighbours(const Summary& summary, const std::vector<size_t>& left,
                                 size_t place) const {
    std::vector<size_t> around;
    std::ranges::copy_if(left, std::back_inserter(around), [&](size_t other) {
      return other != place && summary.joined[Summary::pair(place, other)] != writer_.no();
    });
    return around;
  }

  /// The one with the fewest neighbours. Terminal 0 stays, and so does any other terminal for as
  /// long as a neighbour of it is not one.
  std::optional<size_t> next_to_go(const Summary& summary, const std::vector<size_t>& left,
                                   const std::vector<NodeId>& border) const {
    std::optional<std::pair<size_t, size_t>> best;
    for (const size_t place : left) {
      const NodeId node = summary.nodes[place];
      if (node == 0 || std::ranges::binary_search(border, node)) continue;
      const std::vector<size_t> around = neighbours(summary, left, place);
      if (node < terminals_ && !around.empty() && summary.nodes[around.back()] >= terminals_)
        continue;
      const std::pair rank(around.size(), place);
      best = std::min(best.value_or(rank), rank);
    }
    return best ? std::optional(best->second) : std::nullopt;
  }

  /// Leaves out the nodes that are not on the border, and joins their neighbours through them.
  Summary reduced(Summary summary, const std::vector<NodeId>& border) {
    std::vector<size_t> left(summary.nodes.size());
    std::iota(left.begin(), left.end(), 0);
    const auto joined = [&](size_t i, size_t j) -> Wire& {
      return summary.joined[Summary::pair(i, j)];
    };
    while (const std::optional<size_t> place = next_to_go(summary, left, border)) {
      const std::vector<size_t> around = neighbours(summary, left, *place);
      Wire reaches_any = writer_.no();
      for (size_t i = 0; i < around.size(); ++i) {
        const Wire to_this = writer_.all_of(joined(*place, around[i]), summary.passable[*place]);
        for (size_t j = 0; j < i; ++j) {
          Wire& across = joined(around[i], around[j]);
          across = writer_.gate(across, to_this, joined(*place, around[j]));
        }
        if (summary.nodes[*place] < terminals_) reaches_any = writer_.any_of(reaches_any, to_this);
      }
      if (summary.nodes[*place] < terminals_)
        summary.whole = writer_.all_of(summary.whole, reaches_any);
      std::erase(left, *place);
    }
    Summary rest{{}, {}, {}, summary.whole};
    for (size_t i = 0; i < left.size(); ++i) {
      rest.nodes.push_back(summary.nodes[left[i]]);
      rest.passable.push_back(summary.passable[left[i]]);
      for (size_t j = 0; j < i; ++j) rest.joined.push_back(joined(left[i], left[j]));
    }
    return rest;
  }

  int terminals_;
  const Regions& regions_;
  size_t most_gates_;
  GateWriter writer_;
  std::vector<Summary> inside_;  // By region, for the shocks as they are by now.
};

}  // namespace

std::optional<ChainGates> connectivity_gates(const Model& model, size_t most_gates) {
  // This also bounds the depth of the walk.
  constexpr int kMostPieces = 16'000;
  if (count_of(model.links_of.items) > kMostPieces) return std::nullopt;
  const std::optional<Regions> regions = find_regions(model, kWidestSummary);
  if (!regions) return std::nullopt;
  try {
    SummaryWriter for_sweep(model, *regions, most_gates);
    std::optional<GateList> test = SummaryWriter(for_sweep).test();
    std::optional<GateList> sweep = for_sweep.sweep();
    if (!test || !sweep) return std::nullopt;
    return ChainGates{std::move(*test), std::move(*sweep)};
  } catch (const TooWide&) {
    return std::nullopt;
  }
}

}  // namespace rarenet

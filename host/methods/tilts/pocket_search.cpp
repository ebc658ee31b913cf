#include "host/methods/tilts/pocket_search.hpp"

#include <map>

#include "host/base/disjoint_sets.hpp"
#include "host/base/fingerprint.hpp"
#include "host/model/max_flow.hpp"
#include "kernels/core/sparse_draw.hpp"

namespace rarenet {
namespace {

/// A pocket with a lower promise is in about one failure in a million.
constexpr double kLeastPromise = -14;
constexpr size_t kMostMembers = 24;

uint64_t hash_of(const ShockList& shocks) {
  Fingerprint hash;
  for (const ShockId shock : shocks) hash.add(shock);
  return hash.value();
}

ShockList with(ShockList shocks, ShockId shock) {
  shocks.insert(std::ranges::lower_bound(shocks, shock), shock);
  return shocks;
}

ShockList without(ShockList shocks, size_t place) {
  shocks.erase(shocks.begin() + static_cast<ptrdiff_t>(place));
  return shocks;
}

}  // namespace

PocketSearch::PocketSearch(const Model& model, const PseudoflowStart& start, double log_value,
                           Cancellation& cancellation)
    : model_(model),
      net_(start.view()),
      flow_(net_),
      slope_(-log_value),
      cancellation_(cancellation),
      pieces_(model.nodes),
      losses_(model.shock_count()) {
  for (const Shock& shock : model.shocks) nats_.push_back(shock.repair_rate());
  const double most_work = 3e8 + 3000.0 * model.shock_count();
  for (ShockId shock = 0; shock < model.shock_count() && work() < most_work; ++shock) {
    if (std::ranges::any_of(model.links_of[shock], [&](LinkId link) {
          return model.leaves[shock] < size_of(model.fullest[link]);
        }))
      losses_[shock] = strike({shock});
    if (losses_[shock] > 0 && losses_[shock] < 1)
      to_vary_.emplace(promise(losses_[shock], nats_[shock]), losses_[shock], ShockList{shock});
  }
}

double PocketSearch::total_nats(const ShockList& shocks) const {
  double nats = 0;
  for (const ShockId shock : shocks) nats += nats_[shock];
  return nats;
}

/// Leaves the flow at its maximum with just these present, and returns their loss.
double PocketSearch::strike(const ShockList& shocks) {
  cancellation_.check();
  // Lifting a few shocks is cheaper than starting again, but detours pile up.
  constexpr int kStrikesPerFlow = 64;
  if (strikes_++ % kStrikesPerFlow == 0 || struck_.size() > kMostMembers) {
    flow_->reset(net_);
    work_ += model_.link_count();
  } else {
    for (const ShockId shock : struck_) {
      for (const LinkId link : model_.links_of[shock])
        flow_->set_limit(net_, link, model_.capacities[link]);
    }
  }
  struck_ = shocks;
  const ModelView model = model_.view();
  for (const ShockId shock : shocks) flow_->strike(net_, model, shock);
  work_ += 500 + 150.0 * count_of(shocks);
  flow_->delivers(net_, net_.delivered, CancelPoll(&cancellation_));
  const Amount lost = std::max<Amount>(net_.delivered - flow_->delivered(), 0);
  return std::min(static_cast<double>(lost) / slack(), 1.0);
}

/// After a strike that lost something: the shocks around each connected part of what is cut off.
/// A shock that borders on several parts makes them one.
std::vector<ShockList> PocketSearch::pieces_of(const ShockList& shocks) {
  const int count = flow_->cut_off_count();
  for (int index = 0; index < count; ++index) pieces_[flow_->cut_off(index)] = index;
  DisjointSets parts(count);
  for (int index = 0; index < count; ++index) {
    for (const Inlet inlet : net_.inlets[flow_->cut_off(index)]) {
      if (flow_->is_cut_off(inlet.from) && flow_->limit(inlet.arc / 2) > 0)
        parts.unite(index, pieces_[inlet.from]);
    }
  }
  work_ += 40.0 * count;
  std::vector<int> borders(shocks.size(), -1);
  for (size_t i = 0; i < shocks.size(); ++i) {
    for (const LinkId link : model_.links_of[shocks[i]]) {
      const auto [a, b] = model_.ends[link];
      const NodeId inside = flow_->is_cut_off(a) ? a : b;
      if (inside == 1 || !flow_->crosses_cut(net_, link) ||
          flow_->limit(link) < model_.leaves[shocks[i]])
        continue;
      if (borders[i] >= 0) parts.unite(borders[i], pieces_[inside]);
      borders[i] = pieces_[inside];
    }
  }
  std::map<int, ShockList> by_part;
  for (size_t i = 0; i < shocks.size(); ++i) {
    if (borders[i] >= 0) by_part[parts.find(borders[i])].push_back(shocks[i]);
  }
  std::vector<ShockList> pieces;
  for (auto& [part, piece] : by_part) std::ranges::sort(pieces.emplace_back(std::move(piece)));
  return pieces;
}

/// `shocks` are sorted. They are kept if they are one piece, and lose more than `to_exceed`.
void PocketSearch::consider(const ShockList& shocks, double to_exceed) {
  const double nats = total_nats(shocks);
  work_ += 100;
  if (shocks.size() < 2 || shocks.size() > kMostMembers || promise(1, nats) < kLeastPromise) return;
  if (!seen_.insert(hash_of(shocks)).second) return;
  const double loss = strike(shocks);
  if (loss <= to_exceed + 1e-9) return;
  const std::vector<ShockList> pieces = pieces_of(shocks);
  if (pieces.size() != 1 || pieces[0].size() != shocks.size()) {
    for (const ShockList& piece : pieces) consider(piece);
  } else if (promise(loss, nats) >= kLeastPromise) {
    pockets_.push_back({shocks, loss, nats});
    to_vary_.emplace(promise(loss, nats), loss, shocks);
  }
}

void PocketSearch::harvest(const ShockList& shocks) {
  if (strike(shocks) == 0) return;
  for (ShockList& piece : pieces_of(shocks)) {
    if (promise(1, total_nats(piece)) < 0) shrink(piece);
    consider(piece);
  }
}

void PocketSearch::harvest_plain_draws(Stream& stream, double most_work) {
  // Once a typical shock is this likely, a state is full of pockets, and still mostly whole.
  constexpr double kTypicalChance = 0.06;
  std::vector<double> hazards = nats_;
  std::ranges::nth_element(hazards, hazards.begin() + count_of(hazards) / 2);
  const double power = std::min(-std::log(kTypicalChance) / hazards[hazards.size() / 2], 1.0);
  double sum = 0;
  for (size_t shock = 0; shock < nats_.size(); ++shock)
    hazards[shock] = sum -= std::log(1e-9 - std::expm1(-power * nats_[shock]) * (1 - 1e-9));
  while (work() < most_work) {
    ShockList shocks;
    SparseDraw{count_of(hazards), hazards.data()}.for_each_hit(
        stream, [&](ShockId shock) { shocks.push_back(shock); });
    harvest(shocks);
  }
}

// A pocket joins the minimum cut at the tilt where its loss pays for its shocks. For one that is
// worth drawing, that is near the slope.
void PocketSearch::harvest_minimum_cuts(const TiltedGraph& graph, Stream& stream,
                                        double most_work) {
  while (work() < most_work) {
    const double tilt =
        std::min((slope_ + 3) * (0.7 + 0.7 * uniform(stream.next())) / slack(),
                 TiltedGraph::kMostNatsInDemand / static_cast<double>(model_.demand));
    ShockList last;
    graph.grow_minimum_cut(tilt, stream, cancellation_,
                           [&](const ShockList& state, double its_work) {
                             work_ += its_work;
                             if (state != last) harvest(last = state);
                             return work() < most_work && total_nats(state) < 3 * (slope_ + 3);
                           });
  }
}

/// A piece that loses far more than a shortfall needs may hold a much likelier one.
void PocketSearch::shrink(ShockList& piece) {
  if (piece.size() > 4 * kMostMembers || !shrunk_.insert(hash_of(piece)).second ||
      strike(piece) < 1)
    return;
  for (size_t place = piece.size(); place-- > 0;) {
    ShockList fewer = without(piece, place);
    if (strike(fewer) == 1) piece = std::move(fewer);
  }
}

/// Only a shock that strikes an entrance of what is cut off is sure to add to the loss.
void PocketSearch::add_neighbours(const ShockList& members, double loss) {
  if (strike(members) == 0) return;
  std::map<ShockId, Amount> takes;
  for (int index = 0; index < flow_->cut_off_count(); ++index) {
    for (const Arc arc : model_.arcs[flow_->cut_off(index)]) {
      if (!flow_->crosses_cut(net_, arc.link)) continue;
      for (const ShockId shock : model_.shocks_of[arc.link]) {
        if (model_.leaves[shock] < flow_->limit(arc.link))
          takes[shock] += flow_->limit(arc.link) - model_.leaves[shock];
      }
    }
  }
  const double nats = total_nats(members);
  for (const auto& [shock, amount] : takes) {
    // More may come off with it, so it gets the benefit of the doubt.
    const double hope = loss + losses_[shock] + 2 * static_cast<double>(amount) / slack();
    if (promise(hope, nats + nats_[shock]) < kLeastPromise) continue;
    consider(with(members, shock), std::min(loss + losses_[shock], 1 - 1e-6));
  }
}

/// Puts a shock on a neighbouring link in the place of one member, which moves the cut by a node.
void PocketSearch::add_swaps(const ShockList& members, size_t place) {
  constexpr int kMostLinks = 16;
  const ShockList others = without(members, place);
  const Range<LinkId> links = model_.links_of[members[place]];
  if (links.size() > kMostLinks) return;
  for (const LinkId link : links) {
    for (const NodeId end : {model_.ends[link].a, model_.ends[link].b}) {
      if (end < 2 || model_.arcs[end].size() > kMostLinks) continue;
      for (const Arc arc : model_.arcs[end]) {
        for (const ShockId shock : model_.shocks_of[arc.link]) {
          if (!std::ranges::binary_search(members, shock)) consider(with(others, shock));
        }
      }
    }
  }
}

void PocketSearch::vary(double most_work) {
  while (!to_vary_.empty() && work() < most_work) {
    const auto [promised, loss, members] = to_vary_.top();
    to_vary_.pop();
    if (loss < 1) add_neighbours(members, loss);
    for (size_t place = 0; place < members.size(); ++place) {
      consider(without(members, place));
      add_swaps(members, place);
    }
  }
}

}  // namespace rarenet

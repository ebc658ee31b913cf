#include "host/criteria/connectivity/path_pool.hpp"

#include <algorithm>
#include <queue>

#include "host/criteria/connectivity/paths.hpp"

namespace rarenet {
namespace {

constexpr int kFirstPaths = 128;
constexpr int kFewestPaths = 12;
constexpr int kMostCountedPaths = 64;
constexpr size_t kSortedCovers = 48;
constexpr double kSteepness = 7;
constexpr float kFar = 1e30F;

}  // namespace

PathPool::PathPool(const Model& model, const std::vector<Weight>& weights,
                   const std::vector<Verdict>& verdicts)
    : model_(model),
      weights_(weights),
      verdicts_(verdicts),
      counts_(weights.size()),
      prices_(weights.size()),
      distance_(model.nodes, kFar),
      back_(model.nodes),
      paid_at_(weights.size(), -1) {}

void PathPool::aim(NodeId terminal, const std::vector<int>& ranks) {
  if (std::exchange(terminal_, terminal) != terminal) paths_ = {};
  ranks_ = &ranks;
}

Weight PathPool::View::least_weight(ShockId with) const {
  double left = counted_;
  if (const auto own = std::ranges::find(covers_, with, &Cover::shock); own != covers_.end())
    left -= own->paths;
  double weight = 0;
  for (size_t i = 0; i < sorted_ && left > 0; ++i) {
    const Cover& cover = covers_[i];
    const bool stands_for_rest = i + 1 == sorted_ && sorted_ < covers_.size();
    if (!stands_for_rest && (cover.shock == with || pool_->verdicts_[cover.shock] == Verdict::kUp))
      continue;
    const double taken = stands_for_rest ? left : std::min<double>(left, cover.paths);
    weight += taken / cover.paths_per_weight;
    left -= taken;
  }
  return left > 0 ? kEndlessWeight / 2 : static_cast<Weight>(weight);
}

std::vector<ShockId> PathPool::View::promising(Weight budget) const {
  const double average = counted_ / (static_cast<double>(budget) * (1 + 1e-9));
  std::vector<ShockId> shocks;
  for (size_t i = 0; i < sorted_ && covers_[i].paths_per_weight >= average; ++i)
    shocks.push_back(covers_[i].shock);
  return shocks;
}

bool PathPool::is_met(int path, ShockId shock) const {
  return std::ranges::binary_search(paths_[path], shock);
}

void PathPool::catch_up(View& view, Range<ShockId> down) {
  for (; view.seen_ < paths_.size(); ++view.seen_, work_ += 4) {
    if (std::ranges::none_of(down, [&](ShockId shock) { return is_met(view.seen_, shock); }))
      view.unmet_.push_back(view.seen_);
  }
}

void PathPool::count_in(int path) {
  for (const ShockId shock : paths_[path]) {
    if (counts_[shock]++ == 0) counted_.push_back(shock);
  }
  work_ += paths_[path].size() / 4;
}

void PathPool::rank_covers(View& view, Weight budget) {
  view.counted_ = std::min(count_of(view.unmet_), kMostCountedPaths);
  view.covers_.clear();
  for (const ShockId shock : counted_) {
    if (verdicts_[shock] == Verdict::kUndecided && weights_[shock] <= budget)
      view.covers_.push_back(
          {shock, counts_[shock], counts_[shock] / static_cast<double>(weights_[shock])});
  }
  const auto key = [](const View::Cover& cover) {
    return std::pair(-cover.paths_per_weight, cover.shock);
  };
  view.sorted_ = std::min(view.covers_.size(), kSortedCovers);
  const auto end = view.covers_.begin() + static_cast<ptrdiff_t>(view.sorted_);
  std::ranges::nth_element(view.covers_, end, {}, key);
  std::ranges::sort(view.covers_.begin(), end, {}, key);
  work_ += 2 * count_of(counted_) + 4 * static_cast<int>(view.sorted_);
}

PathPool::View PathPool::view(View* parent, const std::vector<ShockId>& down, Weight budget) {
  const Range<ShockId> all_down{down.data(), down.data() + down.size()};
  View view;
  view.pool_ = this;
  if (parent != nullptr) {
    catch_up(*parent, {all_down.first, all_down.last - 1});
    std::ranges::copy_if(parent->unmet_, std::back_inserter(view.unmet_),
                         [&](int path) { return !is_met(path, down.back()); });
    view.seen_ = parent->seen_;
    work_ += 4 * count_of(parent->unmet_);
  }
  catch_up(view, all_down);
  for (int i = 0; i < std::min(count_of(view.unmet_), kMostCountedPaths); ++i)
    count_in(view.unmet_[i]);
  rank_covers(view, budget);
  const int wanted = parent == nullptr ? kFirstPaths : kFewestPaths;
  while (count_of(view.unmet_) < wanted && view.least_weight() <= budget &&
         add_path(view, budget)) {
    view.unmet_.push_back(view.seen_++);
    count_in(view.unmet_.back());
    rank_covers(view, budget);
  }
  for (const ShockId shock : counted_) counts_[shock] = 0;
  counted_.clear();
  return view;
}

// Multiplicative weights: a shock's price grows steeply with the paths that it already meets. A
// path pays for a group once as long as it stays inside it.
bool PathPool::add_path(const View& view, Weight budget) {
  const double scale = kSteepness * static_cast<double>(budget) / (count_of(view.unmet_) + 4);
  for (const ShockId shock : counted_) {
    const double load = scale * counts_[shock] / static_cast<double>(weights_[shock]);
    prices_[shock] = static_cast<float>(std::exp(std::min(load, 50.0)));
  }
  const auto price_of = [&](ShockId shock) {
    if (verdicts_[shock] == Verdict::kDown) return kFar;
    if (verdicts_[shock] == Verdict::kUp || weights_[shock] > budget) return 0.01F;
    return counts_[shock] == 0 ? 1 : prices_[shock];
  };
  using Entry = std::pair<float, NodeId>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> waiting;
  std::vector<NodeId> reached{terminal_};
  waiting.emplace(distance_[terminal_] = 0, terminal_);
  NodeId end = -1;
  while (!waiting.empty() && end < 0) {
    const auto [distance, node] = waiting.top();
    waiting.pop();
    if (distance > distance_[node]) continue;
    if (node < model_.terminals && (*ranks_)[node] < (*ranks_)[terminal_]) end = node;
    const Range<ShockId> paid =
        node == terminal_ ? Range<ShockId>{} : model_.shocks_of[back_[node].link];
    for (const ShockId shock : paid) paid_at_[shock] = node;
    for (const Arc arc : model_.arcs[node]) {
      if (distance_[arc.to] <= distance) continue;
      float onward = distance;
      for (const ShockId shock : model_.shocks_of[arc.link])
        onward += paid_at_[shock] == node ? 0 : price_of(shock);
      work_ += 4 + model_.shocks_of[arc.link].size();
      if (onward >= distance_[arc.to]) continue;
      if (distance_[arc.to] == kFar) reached.push_back(arc.to);
      waiting.emplace(distance_[arc.to] = onward, arc.to);
      back_[arc.to] = {node, arc.link};
    }
    for (const ShockId shock : paid) paid_at_[shock] = -1;
  }
  for (const NodeId node : reached) distance_[node] = kFar;
  if (end < 0) return false;
  std::vector<LinkId> links;
  for (NodeId node = end; node != terminal_; node = back_[node].to)
    links.push_back(back_[node].link);
  paths_.append(shocks_on(model_, links));
  return true;
}

}  // namespace rarenet

#include "host/criteria/connectivity/pivots.hpp"

#include <algorithm>

namespace rarenet {

PivotFinder::PivotFinder(const Model& model)
    : model_(model),
      islands_(model.view()),
      strikes_(model.link_count()),
      link_down_(model.link_count()),
      parent_(indices(model.nodes)) {}

int PivotFinder::root(int island) {
  while (parent_[island] != island) island = parent_[island] = parent_[parent_[island]];
  return island;
}

// Islands with terminals have the lowest numbers, so a set that holds one has one as its root.
bool PivotFinder::rejoins(ShockId shock, const Islands& islands) {
  int parts = islands.with_terminals();
  for (const LinkId link : model_.links_of[shock]) {
    if (strikes_[link] > 1) continue;
    const int a = root(islands.of(model_.ends[link].a));
    const int b = root(islands.of(model_.ends[link].b));
    parent_[std::max(a, b)] = std::min(a, b);
    parts -= static_cast<int>(a != b && std::max(a, b) < islands.with_terminals());
  }
  for (const LinkId link : model_.links_of[shock]) {
    for (const NodeId end : {model_.ends[link].a, model_.ends[link].b})
      parent_[islands.of(end)] = islands.of(end);
  }
  return parts == 1;
}

const std::vector<ShockId>& PivotFinder::pivots(const uint8_t* present) {
  shocks_.clear();
  for (ShockId shock = 0; shock < model_.shock_count(); ++shock) {
    if (present[shock] == 0) continue;
    shocks_.push_back(shock);
    for (const LinkId link : model_.links_of[shock]) {
      ++strikes_[link];
      link_down_[link] = 1;
    }
  }
  islands_->find(model_.view(), {link_down_.data(), 1}, false);
  std::erase_if(shocks_, [&](ShockId shock) { return !rejoins(shock, *islands_); });
  std::ranges::fill(strikes_, 0);
  std::ranges::fill(link_down_, 0);
  return shocks_;
}

}  // namespace rarenet

#include "host/methods/islands/members.hpp"

namespace rarenet {

IslandMembers::IslandMembers(const SupplyModel& model, const IslandFlow& flow)
    : model_(model),
      flow_(flow),
      struck_(model.ends.size()),
      listed_(model.shocks.size()),
      seen_(model.nodes),
      in_region_(model.nodes),
      is_usual_(model.nodes),
      is_drawn_(model.nodes) {
  for (const Shock& shock : model.shocks) rates_.push_back(shock.failure_rate());
}

/// Adds the unseen nodes that links which are up lead to, by the arcs that it `admits`.
template <class Admits>
void IslandMembers::flood(std::vector<NodeId>& found, Admits admits) {
  for (size_t head = 0; head < found.size(); ++head) {
    const NodeId node = found[head];
    work_ += model_.arcs[node].size();
    for (const Arc arc : model_.arcs[node]) {
      if (seen_[arc.to] == state_ || !is_up(arc.link) || !admits(node, arc)) continue;
      seen_[arc.to] = state_;
      found.push_back(arc.to);
    }
  }
}

void IslandMembers::find(std::vector<NodeId>& members) {
  const auto onward = [&](NodeId /*from*/, Arc arc) {
    return !model_.is_directed || (in_region_[arc.to] == surveyed_ && model_.leads_on(arc));
  };
  fed_.clear();
  for (const Arc feed : feeds_) {
    if (is_up(feed.link) && std::exchange(seen_[feed.to], state_) != state_)
      fed_.push_back(feed.to);
  }
  flood(fed_, onward);
  members = {root_};
  seen_[root_] = state_;
  flood(members, onward);
}

void IslandMembers::survey(NodeId root) {
  root_ = root;
  surveyed_ = ++state_;
  const auto is_later = [&](NodeId node) { return flow_.rank_of(node) > flow_.rank_of(root); };
  region_ = {root};
  seen_[root] = state_;
  flood(region_,
        [&](NodeId /*from*/, Arc arc) { return model_.leads_on(arc) && is_later(arc.to); });
  feeds_.clear();
  if (model_.is_directed) {
    flood(region_, [&](NodeId from, Arc arc) {
      if (model_.leads_back(arc) && !is_later(arc.to)) feeds_.push_back({from, arc.link});
      return model_.leads_back(arc) && is_later(arc.to);
    });
  }
  open_.clear();
  hazards_.clear();
  double hazard = 0;
  for (const NodeId node : region_) {
    in_region_[node] = surveyed_;
    for (const Arc arc : model_.arcs[node]) {
      if (!model_.leads_back(arc) || flow_.is_down(arc.link)) continue;
      for (const ShockId shock : model_.shocks_of[arc.link]) {
        if (!flow_.is_open(shock) || std::exchange(listed_[shock], state_) == state_) continue;
        open_.push_back(shock);
        hazards_.push_back(hazard += rates_[shock]);
      }
    }
  }
  work_ += 3 * int64_t{count_of(open_)};
  if (model_.is_directed) {
    ++state_;
    find(usual_);
  } else {
    usual_.swap(region_);
  }
  for (const NodeId node : usual_) is_usual_[node] = surveyed_;
}

const IslandMembers::Draw& IslandMembers::draw(Stream& stream) {
  ++state_;
  draw_.present.clear();
  draw_.changes.clear();
  const double first =
      std::min(-std::log1p(-fine_uniform(stream) * chance_of_any()), hazards_.back());
  for (auto at = std::ranges::lower_bound(hazards_, first); at != hazards_.end();
       at = std::lower_bound(at + 1, hazards_.end(), *at - std::log(fine_uniform(stream)))) {
    draw_.present.push_back(open_[at - hazards_.begin()]);
    for (const LinkId link : model_.links_of[draw_.present.back()]) struck_[link] = state_;
  }
  find(drawn_);
  for (const NodeId node : drawn_) {
    is_drawn_[node] = state_;
    if (is_usual_[node] != surveyed_) draw_.changes.emplace_back(node, 1);
  }
  for (const NodeId node : usual_) {
    if (is_drawn_[node] != state_) draw_.changes.emplace_back(node, -1);
  }
  work_ += 20 + count_of(usual_);
  return draw_;
}

}  // namespace rarenet

#include "host/criteria/flow/threats.hpp"

#include "host/model/flow_model.hpp"
#include "host/model/max_flow.hpp"

namespace rarenet {
namespace {

NodeId common_end(const Model& model, Range<LinkId> links) {
  for (const NodeId node : {model.ends[links[0]].a, model.ends[links[0]].b}) {
    if (std::ranges::all_of(links, [&](LinkId link) {
          return model.ends[link].a == node || model.ends[link].b == node;
        }))
      return node;
  }
  return -1;
}

}  // namespace

ThreatenedFlow::ThreatenedFlow(const Model& model, const std::vector<Weight>& weights,
                               std::function<void()> before_path)
    : model_(model), before_path_(std::move(before_path)) {
  // Finer units let a flow be spread in proportion to unequal weights. And a link that can carry
  // the whole demand may as well have no limit, which lets the flow rise further.
  const Amount fineness = model.demand < Amount{1} << 32 ? 1024 : 1;
  enough_ = (model.demand - 1) * fineness + 1;
  std::vector<int> number_of(model.shock_count(), -1);
  for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
    if (model.links_of[shock].size() == 1) continue;
    number_of[shock] = count_of(shared_);
    shared_.push_back(
        {shock, static_cast<double>(weights[shock]), common_end(model, model.links_of[shock])});
  }
  for (LinkId link = 0; link < model.link_count(); ++link) {
    const Amount capacity =
        model.capacities[link] == model.demand ? kUnlimited : model.capacities[link] * fineness;
    heads_.insert(heads_.end(), {model.ends[link].b, model.ends[link].a});
    capacity_.insert(capacity_.end(), {capacity, model.one_way[link] != 0 ? 0 : capacity});
    std::vector<ShockId> own = own_shocks(model, link);
    std::ranges::sort(own, {}, [&](ShockId shock) {
      return std::tuple(-model.leaves[shock], weights[shock], shock);
    });
    own.erase(std::unique(own.begin(), own.end(),
                          [&](ShockId a, ShockId b) { return model.leaves[a] == model.leaves[b]; }),
              own.end());
    std::ranges::copy_if(model.shocks_of[link], std::back_inserter(own),
                         [&](ShockId shock) { return number_of[shock] >= 0; });
    for (const ShockId shock : own)
      threats_.items.push_back({model.leaves[shock] * fineness, static_cast<double>(weights[shock]),
                                shock, number_of[shock]});
    threats_.close();
  }
  lay_out(model.nodes);
  fix(0, kSource);
  fix(1, kSink);
  std::ranges::transform(model.carried, flow_.begin(),
                         [&](Amount amount) { return amount * fineness; });
  value_ = model.demand * fineness;
  stale_ = indices(model.link_count() + count_of(shared_));
  is_stale_.assign(stale_.size(), 1);
  ratios_.resize(2 * stale_.size());
}

void ThreatenedFlow::touch(int item) {
  if (std::exchange(is_stale_[item], 1) == 0) stale_.push_back(item);
}

void ThreatenedFlow::touch_changes_since(size_t first) {
  for (size_t change = first; change < changes_.size(); ++change) {
    touch(changes_[change].pair);
    for (const Threat& threat : threats_[changes_[change].pair]) {
      if (threat.shared >= 0) touch(model_.link_count() + threat.shared);
    }
  }
}

void ThreatenedFlow::return_to(const Point& point) {
  // Changes that the tree never saw leave it as it is.
  if (changes_seen_ > point.mark.changes) touch_changes_since(changes_seen_ = point.mark.changes);
  roll_back(point.mark);
  for (; lowered_.size() > point.lowered; lowered_.pop_back())
    capacity_[lowered_.back().first] = lowered_.back().second;
  for (; paid_.size() > point.paid; paid_.pop_back()) {
    shared_[paid_.back()].is_paid = false;
    touch(model_.link_count() + paid_.back());
  }
}

Amount ThreatenedFlow::room(int arc, double ratio_limit) const {
  Amount limit = capacity_[arc];
  if (is_exempt(arc) || limit == 0) return limit - along(arc);
  double allowed = 0x1p60;
  for (const Threat& threat : threats_[arc / 2])
    allowed = std::min(allowed, is_paid(threat) ? 0
                                                : static_cast<double>(threat.leaves) +
                                                      ratio_limit * threat.weight + 1e-3);
  limit = std::min(limit, static_cast<Amount>(allowed));
  return limit - along(arc);
}

bool ThreatenedFlow::raise_to(Amount value, double ratio_limit) {
  return !augment<true>(
      value - 1, [&](int arc) { return room(arc, ratio_limit); }, std::cref(before_path_));
}

// Of a node's arcs, a cut crosses those that come in or those that go out, but not both.
double ThreatenedFlow::loss_to(const Shared& shared) const {
  std::array<double, 2> losses{};
  for (const LinkId link : model_.links_of[shared.shock])
    losses[heads_[loaded_arc(link)] == shared.centre ? 1 : 0] += static_cast<double>(exposed(link));
  return std::max(losses[0], losses[1]);
}

double ThreatenedFlow::certain_loss() const {
  double loss = 0;
  for (const int shared : paid_) loss += loss_to(shared_[shared]);
  return loss;
}

double ThreatenedFlow::ratio_of(int item) const {
  if (item >= model_.link_count()) {
    const Shared& shared = shared_[item - model_.link_count()];
    return shared.is_paid ? 0 : loss_to(shared) / shared.weight;
  }
  double ratio = 0;
  for (const Threat& threat : threats_[item]) {
    if (threat.shared < 0)
      ratio = std::max(ratio, static_cast<double>(exposed(item) - threat.leaves) / threat.weight);
  }
  return ratio;
}

double ThreatenedFlow::largest_ratio() {
  touch_changes_since(std::exchange(changes_seen_, changes_.size()));
  for (const int item : stale_) {
    is_stale_[item] = 0;
    work_ += item < model_.link_count()
                 ? 4
                 : 4 + model_.links_of[shared_[item - model_.link_count()].shock].size();
    size_t entry = is_stale_.size() + item;
    for (double ratio = ratio_of(item); entry > 0 && ratios_[entry] != ratio; entry /= 2) {
      ratios_[entry] = ratio;
      ratio = std::max(ratio, ratios_[entry ^ 1]);
    }
  }
  stale_.clear();
  return ratios_[1];
}

int ThreatenedFlow::most_threatened() {
  const auto heaviest_of = [&](int shared) {
    return std::ranges::max(model_.links_of[shared_[shared].shock], {},
                            [&](LinkId link) { return exposed(link); });
  };
  for (const int shared : paid_) {
    if (const LinkId link = heaviest_of(shared); exposed(link) > 0) return loaded_arc(link);
  }
  largest_ratio();
  size_t entry = 1;
  while (entry < is_stale_.size())
    entry = 2 * entry + (ratios_[2 * entry] < ratios_[2 * entry + 1] ? 1 : 0);
  const auto item = static_cast<int>(entry - is_stale_.size());
  return loaded_arc(item < model_.link_count() ? item : heaviest_of(item - model_.link_count()));
}

void ThreatenedFlow::lower(int arc, const Threat& threat) {
  if (side_of(heads_[arc ^ 1]) == kFree) fix(heads_[arc ^ 1], kSource);
  if (side_of(heads_[arc]) == kFree) fix(heads_[arc], kSink);
  if (threat.shared >= 0 && !std::exchange(shared_[threat.shared].is_paid, true)) {
    paid_.push_back(threat.shared);
    touch(model_.link_count() + threat.shared);
  }
  lowered_.emplace_back(arc, std::exchange(capacity_[arc], threat.leaves));
  // With both its ends fixed, the lost flow need not be taken back anywhere else.
  const Amount lost = std::max<Amount>(along(arc) - threat.leaves, 0);
  send(arc, -lost);
  value_ -= lost;
  exempt(arc);
}

void ThreatenedFlow::exempt(int arc) {
  send(arc, 0);
  flags_[arc / 2] |= 1 << arc % 2;
}

}  // namespace rarenet

#include "host/analysis/families.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "host/base/notation.hpp"
#include "host/model/names.hpp"
#include "host/model/transport.hpp"

namespace rarenet {
namespace {

/// What enters a node set as shocks strike it.
class Inflow {
 public:
  Inflow(const Model& model, const Entrances& entrances) : model_(model) {
    for (const LinkId link : entrances) total_ += limits_[link] = model.capacities[link];
  }

  bool is_short() const { return total_ < model_.demand; }

  Real loss_to(ShockId shock) const {
    Real loss = 0;
    for (const LinkId link : model_.links_of[shock]) {
      if (const auto limit = limits_.find(link); limit != limits_.end())
        loss += std::max<Amount>(limit->second - model_.leaves[shock], 0);
    }
    return loss;
  }

  /// False if it takes nothing.
  bool strike(ShockId shock) {
    const Real loss = loss_to(shock);
    total_ -= loss;
    for (const LinkId link : model_.links_of[shock]) {
      if (const auto limit = limits_.find(link); limit != limits_.end())
        limit->second = std::min(limit->second, model_.leaves[shock]);
    }
    return loss > 0;
  }

 private:
  const Model& model_;
  std::map<LinkId, Amount> limits_;
  Real total_ = 0;
};

/// Such as "links out of S".
std::string noun_for(const Network& network, const std::vector<Component>& members) {
  const auto are_all = [&](Component::Kind kind) {
    return std::ranges::all_of(members, [&](const Component& each) { return each.kind == kind; });
  };
  if (are_all(Component::Kind::kNode)) return "nodes";
  if (are_all(Component::Kind::kGroup)) return "groups";
  if (!are_all(Component::Kind::kLink)) return "parts along one bottleneck";
  const FlowEnds ends = flow_ends(network);
  const Link& first = network.links[members[0].index];
  for (const size_t node : {first.source, first.target}) {
    if (!std::ranges::all_of(members, [&](const Component& each) {
          return network.links[each.index].source == node ||
                 network.links[each.index].target == node;
        }))
      continue;
    const char* const way = std::ranges::binary_search(ends.sources, node)     ? "out of"
                            : std::ranges::binary_search(ends.terminals, node) ? "into"
                                                                               : "at";
    return fmt::format("links {} {}", way, label_of(network.nodes[node]));
  }
  return "links across one bottleneck";
}

/// Nothing if the set fails by a plain cut.
std::optional<Family> family_of(const Network& network, const Model& model,
                                const ShortfallFamilies::ShortSet& set, Namer& namer) {
  // A member that is mostly down is named, and one that adds less than this to the failures is not
  // counted.
  constexpr double kMostlyDown = 0.8;
  constexpr double kLeastPart = 0.02;
  constexpr int kMostNamed = 4;
  const auto is_mostly_down = [&](const SetTilt::Member& member) { return member.q > kMostlyDown; };
  const bool names_some = std::ranges::count_if(set.tilt.members, is_mostly_down) <= kMostNamed;
  Family family{"", set.share};
  Inflow inflow(model, set.entrances);
  std::vector<SetTilt::Member> rest;
  for (const SetTilt::Member& member : set.tilt.members) {
    if (names_some && is_mostly_down(member)) {
      if (inflow.strike(member.shock))
        family.needed.push_back(namer.of(model.shocks[member.shock]));
    } else {
      rest.push_back(member);
    }
  }
  if (inflow.is_short() || rest.empty()) return std::nullopt;
  const double most = std::ranges::max(rest, {}, &SetTilt::Member::q).q;
  std::erase_if(rest, [&](const SetTilt::Member& member) { return member.q < kLeastPart * most; });
  // Nor is a storm that is mostly absent counted among the units.
  const Component::Kind usual = model.shocks[rest[rest.size() / 2].shock].kind;
  std::erase_if(rest, [&](const SetTilt::Member& member) {
    return model.shocks[member.shock].kind == Component::Kind::kGroup &&
           usual != Component::Kind::kGroup && member.q < 0.5;
  });
  // A link with states is several shocks.
  using Key = std::pair<Component::Kind, int>;
  const auto key_of = [&](ShockId shock) {
    return Key(model.shocks[shock].kind, model.shocks[shock].index);
  };
  std::set<Key> members;
  std::vector<std::pair<Real, ShockId>> losses;
  for (const SetTilt::Member& member : rest) {
    losses.emplace_back(-inflow.loss_to(member.shock), member.shock);
    if (losses.back().first < 0 && members.insert(key_of(member.shock)).second)
      family.members.push_back(namer.of(model.shocks[member.shock]));
  }
  std::ranges::sort(losses);
  std::set<Key> struck;
  for (const auto& [loss, shock] : losses) {
    if (!inflow.is_short() && inflow.strike(shock)) struck.insert(key_of(shock));
  }
  if (!inflow.is_short() || struck.size() == members.size()) return std::nullopt;
  family.fewest = struck.size();
  family.description = fmt::format("{} or more of the {} {}", family.fewest, members.size(),
                                   noun_for(network, family.members));
  if (!family.needed.empty()) family.description += ", with " + list_members(family.needed);
  return family;
}

}  // namespace

std::vector<Family> name_families(const Network& network, const Reduction& rest,
                                  const ShortfallFamilies& found) {
  constexpr size_t kMostFamilies = 5;
  constexpr double kLeastShare = 0.01;
  Namer namer(network);
  std::vector<Family> families;
  for (const ShortfallFamilies::ShortSet& set : found.sets) {
    std::optional<Family> family = family_of(network, rest.model, set, namer);
    if (!family) continue;
    const auto same = std::ranges::find(families, family->description, &Family::description);
    if (same == families.end()) {
      families.push_back(std::move(*family));
    } else {
      same->share += family->share;
    }
  }
  families.push_back(
      {fmt::format("losses in scattered places that add up, with about {:.0f} parts down at once",
                   found.shocks_present),
       found.scattered_share});
  std::erase_if(families, [](const Family& family) { return family.share < kLeastShare; });
  std::ranges::stable_sort(families, std::greater<>(), &Family::share);
  families.resize(std::min(families.size(), kMostFamilies));
  return families;
}

}  // namespace rarenet

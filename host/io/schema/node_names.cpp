#include "host/io/schema/node_names.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/base/strings.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

constexpr uint64_t kHashed = uint64_t{1} << 63;

/// Up to seven bytes are their own key.
uint64_t key_of(std::string_view id) {
  if (id.size() > 7) return std::hash<std::string_view>{}(id) | kHashed;
  uint64_t key = 1;
  for (const char c : id) key = key << 8 | static_cast<unsigned char>(c);
  return key;
}

size_t home_of(uint64_t key) { return (key ^ key >> 29) * 0x9E3779B97F4A7C15 >> 32; }

}  // namespace

std::string_view without_point_zero(std::string_view name) {
  const std::string_view whole = name.substr(0, name.size() - 2);
  return name.size() > 2 && name.ends_with(".0") && std::ranges::all_of(whole, is_digit) ? whole
                                                                                         : name;
}

std::optional<size_t> NodeNames::find_id(std::string_view id) const {
  const uint64_t key = key_of(id);
  for (size_t at = home_of(key);; ++at) {
    const Slot slot = slots_[at & (slots_.size() - 1)];
    if (slot.node_plus_one == 0) return std::nullopt;
    if (slot.key == key && (key < kHashed || nodes_[slot.node_plus_one - 1].id == id))
      return slot.node_plus_one - 1;
  }
}

void NodeNames::prefetch(std::string_view id) const {
  __builtin_prefetch(&slots_[home_of(key_of(id)) & (slots_.size() - 1)]);
}

void NodeNames::insert(Slot slot) {
  size_t at = home_of(slot.key);
  while (slots_[at & (slots_.size() - 1)].node_plus_one != 0) ++at;
  slots_[at & (slots_.size() - 1)] = slot;
}

size_t NodeNames::add(std::string_view id) {
  nodes_.push_back({std::string(id)});
  if (2 * nodes_.size() > slots_.size()) {
    for (const Slot slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (slot.node_plus_one != 0) insert(slot);
    }
  }
  insert({key_of(id), static_cast<uint32_t>(nodes_.size())});
  return nodes_.size() - 1;
}

std::vector<size_t> NodeNames::candidates(std::string_view given) {
  const std::string normal = composed(trimmed(given));
  const std::string_view name = normal;
  for (const std::string_view id : {name, without_point_zero(name)}) {
    if (const auto node = find_id(id)) return {*node};
  }
  if (by_folded_name_.empty()) {
    for (size_t node = 0; node < nodes_.size(); ++node) {
      const std::string id = lowercase(with_narrow_forms(nodes_[node].id));
      const std::string label = lowercase(with_narrow_forms(nodes_[node].label));
      by_folded_name_.emplace(id, node);
      if (!label.empty() && label != id) by_folded_name_.emplace(label, node);
    }
  }
  std::vector<size_t> exact;
  std::vector<size_t> loose;
  for (auto [match, end] = by_folded_name_.equal_range(lowercase(with_narrow_forms(name)));
       match != end; ++match) {
    (nodes_[match->second].label == name ? exact : loose).push_back(match->second);
  }
  std::vector<size_t>& found = exact.empty() ? loose : exact;
  std::ranges::sort(found);
  return found;
}

size_t NodeNames::resolve(std::string_view name, const std::function<std::string()>& place) {
  const std::vector<size_t> found = candidates(name);
  if (found.size() == 1) return found[0];
  if (found.empty())
    throw InputError(fmt::format("{}: no node has the id or label {}.{}", place(), in_quotes(name),
                                 nearest(name)));
  std::string ids;
  for (size_t i = 0; i < std::min<size_t>(found.size(), 20); ++i)
    ids += (i == 0 ? "" : ", ") + printable(nodes_[found[i]].id);
  throw InputError(fmt::format("{}: {} nodes are called {}; use one of their ids: {}", place(),
                               found.size(), in_quotes(name), ids));
}

std::vector<size_t> NodeNames::resolve_all(const std::vector<std::string>& names,
                                           const std::string& place) {
  constexpr size_t kMostPieces = 4;
  std::vector<size_t> nodes;
  for (size_t next = 0; next < names.size();) {
    std::string name = names[next];
    size_t pieces = 1;
    // "Washington, DC" arrives as two pieces. Join them unless each is a node in its own right.
    const bool stands_alone = !candidates(name).empty() &&
                              (next + 1 == names.size() || !candidates(names[next + 1]).empty());
    std::string joined = name;
    for (size_t more = 1; !stands_alone && more < kMostPieces && next + more < names.size();
         ++more) {
      joined += "," + names[next + more];
      if (candidates(joined).empty()) continue;
      name = joined;
      pieces = more + 1;
    }
    nodes.push_back(resolve(name, [&] { return place; }));
    next += pieces;
  }
  return nodes;
}

std::string NodeNames::nearest(std::string_view name) const {
  std::vector<std::string_view> names;
  for (const Node& node : nodes_) names.insert(names.end(), {node.id, node.label});
  return suggestions(name, names);
}

}  // namespace rarenet

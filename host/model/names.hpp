#pragma once

#include "host/model/model.hpp"

namespace rarenet {

inline const std::string& label_of(const Node& node) {
  return node.label.empty() ? node.id : node.label;
}

inline std::string ends_of(const Network& network, const Link& link) {
  return label_of(network.nodes[link.source]) + "-" + label_of(network.nodes[link.target]);
}

inline std::optional<double> repair_time(const Network& network, Component::Kind kind,
                                         size_t index) {
  if (kind == Component::Kind::kLink) return network.links[index].mttr;
  return kind == Component::Kind::kNode ? network.nodes[index].mttr : network.groups[index].mttr;
}

/// The user's component behind each shock of an unreduced model.
class Namer {
 public:
  explicit Namer(const Network& network) : network_(network) {}

  Component of(const Shock& shock) {
    const auto index = static_cast<size_t>(shock.index);
    if (shock.kind == Component::Kind::kNode)
      return {shock.kind, index, network_.nodes[index].id, network_.nodes[index].label};
    if (shock.kind == Component::Kind::kGroup)
      return {shock.kind, index, network_.groups[index].name};
    if (link_names_.empty()) link_names_ = link_names(network_);
    return {shock.kind, index, link_names_[index], ends_of(network_, network_.links[index])};
  }

 private:
  const Network& network_;
  std::vector<std::string> link_names_;
};

}  // namespace rarenet

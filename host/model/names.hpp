#pragma once

#include "host/model/model.hpp"

namespace rarenet {

inline const std::string& label_of(const Node& node) {
  return node.label.empty() ? node.id : node.label;
}

inline std::string ends_of(const Network& network, const Link& link) {
  return label_of(network.nodes[link.source]) + "-" + label_of(network.nodes[link.target]);
}

/// Calls `visit` with the link, node or group.
template <class AnyNetwork, class Visit>
auto visit_component(AnyNetwork& network, Component::Kind kind, size_t index, Visit visit) {
  if (kind == Component::Kind::kLink) return visit(network.links[index]);
  return kind == Component::Kind::kNode ? visit(network.nodes[index])
                                        : visit(network.groups[index]);
}

inline double probability_in(const Network& network, Component::Kind kind, size_t index) {
  return visit_component(network, kind, index, [](const auto& part) { return part.q; });
}

inline std::optional<double> repair_time(const Network& network, Component::Kind kind,
                                         size_t index) {
  return visit_component(network, kind, index, [](const auto& part) { return part.mttr; });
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

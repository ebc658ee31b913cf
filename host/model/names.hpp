#pragma once

#include "host/model/model.hpp"

namespace rarenet {

/// The user's component behind each shock of an unreduced model.
class Namer {
 public:
  explicit Namer(const Network& network) : network_(network) {}

  Component of(const Shock& shock) {
    const auto index = static_cast<size_t>(shock.index);
    if (shock.kind == Component::Kind::kNode) return {shock.kind, index, network_.nodes[index].id};
    if (shock.kind == Component::Kind::kGroup)
      return {shock.kind, index, network_.groups[index].name};
    if (link_names_.empty()) link_names_ = link_names(network_);
    return {shock.kind, index, link_names_[index]};
  }

 private:
  const Network& network_;
  std::vector<std::string> link_names_;
};

}  // namespace rarenet

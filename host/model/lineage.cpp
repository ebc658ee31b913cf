#include "host/model/lineage.hpp"

namespace rarenet {

void Lineage::begin_with(Model& model) {
  for (Shock& shock : model.shocks) {
    shock.origin = size();
    origins_.push_back({shock.q});
  }
}

Shock Lineage::merged(const Origin& origin) {
  if (origins_.empty() || origin.q == 0) return {origin.q};
  origins_.push_back(origin);
  return {.q = origin.q, .origin = size() - 1};
}

Shock Lineage::either_of(const Shock& a, const Shock& b) {
  return a.q == 0 ? b : merged({either(a.q, b.q), a.origin, b.origin, false});
}

Shock Lineage::both_of(const Shock& a, const Shock& b) {
  return merged({a.q * b.q, a.origin, b.origin, true});
}

void Lineage::trace_back(std::vector<Real>& derivatives) const {
  for (int index = size(); index-- > 0;) {
    const Origin& origin = origins_[index];
    if (origin.a < 0) continue;
    for (const auto& [own, other] : {std::pair(origin.a, origin.b), std::pair(origin.b, origin.a)})
      derivatives[own] += derivatives[index] * (origin.needs_both ? q_of(other) : 1 - q_of(other));
  }
}

}  // namespace rarenet

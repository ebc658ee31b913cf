#include "host/methods/permutation/levels.hpp"

#include "host/model/flow_model.hpp"

namespace rarenet {

LevelKernel bind_levels(Memory& memory, const Model& model) {
  Lists<CapacityLevel> levels;
  std::vector<Amount> lowest = model.capacities;
  std::vector<int> blockers(model.link_count());
  for (LinkId link = 0; link < model.link_count(); ++link) {
    const std::vector<ShockId> own = own_shocks(model, link);
    blockers[link] = model.shocks_of[link].size() - count_of(own);
    if (!own.empty()) lowest[link] = model.leaves[own[0]];
    Real lower = 0;
    for (size_t index = 0; index < own.size(); ++index) {
      lower = either(lower, model.shocks[own[index]].q);
      const Amount next =
          index + 1 < own.size() ? model.leaves[own[index + 1]] : model.capacities[link];
      if (next > model.leaves[own[index]])
        levels.items.push_back({next, std::max(Shock{lower}.repair_rate(), 1e-19)});
    }
    levels.close();
  }
  std::vector<ShockId> shared;
  for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
    if (model.links_of[shock].size() == 1) continue;
    shared.push_back(shock);
    levels.append(std::array{CapacityLevel{0, model.shocks[shock].repair_rate()}});
  }
  const size_t items = levels.size();
  std::vector<double> tree(2 * items);
  for (int item = 0; item < levels.size(); ++item)
    tree[items + item] = levels[item].size() > 0 ? levels[item][0].rate : 0;
  for (size_t entry = items; --entry > 0;) tree[entry] = tree[2 * entry] + tree[2 * entry + 1];
  return {memory.put(model),    memory.put(levels),       memory.put(lowest),
          memory.put(blockers), memory.put_range(shared), memory.put(tree)};
}

}  // namespace rarenet

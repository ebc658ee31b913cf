#include "tests/support/sweep_law.hpp"

#include "host/methods/reference/plain.hpp"

namespace rarenet::testing {

::testing::AssertionResult preserves_conditional_law(const Model& model, int chains,
                                                     const SweepAll& sweep) {
  std::vector<double> law(size_t{1} << model.shock_count());
  for (uint32_t state = 0; state < law.size(); ++state) {
    std::vector<bool> present(model.shock_count());
    Real probability = 1;
    for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
      present[shock] = (state >> shock & 1) != 0;
      probability *= present[shock] ? model.shocks[shock].q : 1 - model.shocks[shock].q;
    }
    law[state] = reference::works(model, present) ? 0 : static_cast<double>(probability);
  }
  const double total = std::accumulate(law.begin(), law.end(), 0.0);
  std::vector<uint32_t> before;
  double so_far = 0;
  for (uint32_t state = 0; state < law.size(); ++state)
    before.resize(std::lround((so_far += law[state] *= chains / total)), state);

  const std::vector<uint32_t> after = sweep(before);
  std::vector<double> counts(law.size());
  int moved = 0;
  for (size_t i = 0; i < before.size(); ++i) {
    ++counts.at(after.at(i));
    moved += after[i] != before[i] ? 1 : 0;
  }
  for (uint32_t state = 0; state < law.size(); ++state) {
    const double allowed = law[state] == 0 ? 0 : 4.5 * std::sqrt(law[state]) + 3;
    if (std::abs(counts[state] - law[state]) <= allowed) continue;
    return ::testing::AssertionFailure()
           << "state " << state << " came " << counts[state] << " times, not about " << law[state];
  }
  return ::testing::AssertionResult(moved > chains / 3)
         << moved << " of " << chains << " chains moved";
}

}  // namespace rarenet::testing

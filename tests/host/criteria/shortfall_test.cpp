#include "host/criteria/criterion.hpp"
#include "host/methods/reference/plain.hpp"
#include "tests/support/flows.hpp"

namespace rarenet::testing {
namespace {

bool any_holds(const std::vector<CutEvent>& events, const std::vector<bool>& present) {
  return std::ranges::any_of(events, [&](const CutEvent& event) {
    return std::ranges::all_of(indices(event.clauses.size()), [&](int clause) {
      return std::ranges::any_of(event.clauses[clause],
                                 [&](ShockId shock) { return present[shock]; });
    });
  });
}

TEST(ShortfallSearch, ListsEveryFailureAboveItsThresholdAndNothingElse) {
  Cancellation never;
  for (uint64_t seed = 0, tried = 0; tried < 80; ++seed) {
    const Model model = build_model(random_flow_network(seed));
    if (model.certain || model.shock_count() > 12) continue;
    const auto search = search_for_cuts(model, never);
    search->find_likeliest(1e9);
    EXPECT_FALSE(search->was_cut_short());
    search->deepen(search->likeliest() * std::pow(0.1, tried++ % 4), 1e9);
    for (unsigned state = 0; state < 1U << model.shock_count(); ++state) {
      std::vector<bool> present(model.shocks.size());
      Real probability = 1;
      for (size_t shock = 0; shock < present.size(); ++shock) {
        present[shock] = (state >> shock & 1) != 0;
        probability *= present[shock] ? model.shocks[shock].q : 1;
      }
      const bool is_listed = any_holds(search->events(), present);
      if (!is_listed && to_scaled(probability) < search->unlisted() * (1 + 1e-6)) continue;
      ASSERT_EQ(is_listed, !reference::works(model, present)) << seed << " " << state;
    }
  }
}

TEST(ShortfallSearch, SaysWhenItWasCutShort) {
  Cancellation never;
  Network network =
      generate_network("fed-grid:12x30", {.link_q = 1e-3, .demand = "7", .link_capacity = 1});
  const Model wide = build_model(network);
  const auto search = search_for_cuts(wide, never);
  search->find_likeliest(3000);
  EXPECT_TRUE(search->was_cut_short());
  search->find_likeliest(1e9);
  EXPECT_FALSE(search->was_cut_short());
  EXPECT_NEAR(search->likeliest().value(), 1e-18, 1e-23);
}

}  // namespace
}  // namespace rarenet::testing

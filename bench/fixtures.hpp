// The inputs that the CPU's and the GPU's kernel benchmarks share.
#pragma once

#include "host/methods/splitting/gibbs.hpp"
#include "host/methods/splitting/plan.hpp"
#include "rarenet/read.hpp"

namespace rarenet::bench {

inline Model lattice(std::optional<double> node_q = {}) {
  return build_model(generate_network(
      "grid:20x20", {.link_q = 1e-3, .node_q = node_q, .perfect_terminals = true}));
}

/// Of 36 repairs among 48 shocks, with q = 10^-decades. At 1e-3 the closed form serves, and at 0.3
/// the contour.
inline std::vector<double> repair_rates(double decades) {
  std::vector<double> rates(36);
  for (int step = 0; step < count_of(rates); ++step)
    rates[step] = (48 - step) * decades * std::log(10.0);
  return rates;
}

/// A chain on the lattice with failing nodes, at the level where every q is 0.1.
struct GibbsFixture {
  GibbsFixture() {
    mover.random().restart({});
    while (!mover.start(ladder.levels[1], chain)) {
    }
  }

  Options options;
  Cancellation never;
  Ladder ladder{std::make_shared<Terrain>(lattice(1e-3), Context{options, never}),
                Timing::kAntiShocks,
                {1.0 / 3, 1.0 / 3, 1},
                Move::kGibbs,
                1};
  GibbsMover<Connectivity> mover{*ladder.terrain};
  ShockChain chain;
};

}  // namespace rarenet::bench

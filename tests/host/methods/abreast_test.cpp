#include "host/methods/splitting/abreast.hpp"

#include <random>

#include "host/methods/reference/plain.hpp"
#include "host/methods/splitting/plan.hpp"
#include "tests/support/sweep_law.hpp"

namespace rarenet::testing {
namespace {

constexpr size_t kAnyNumberOfGates = 1 << 24;

bool has(const Slice& slice, size_t chain) {
  return (slice.words[chain / 64] >> chain % 64 & 1) != 0;
}

Slice random_slice(std::mt19937_64& random, double share) {
  Slice slice{};
  for (int chain = 0; chain < Slice::kChains; ++chain) {
    if (reference::draw_uniform(random) < share) slice.words[chain / 64] |= bit_at(chain % 64);
  }
  return slice;
}

std::vector<Slice> empty_slots(const Model& model, const ChainGates& gates) {
  std::vector<Slice> slots(std::max(gates.test.slots, gates.sweep.slots));
  slots[model.shock_count() + 1] = Slice::of_first(Slice::kChains);
  return slots;
}

/// The test, and then the sweep, chain by chain beside the definition.
void expect_gates_match_the_reference(const Model& model, double share_absent, uint64_t seed) {
  constexpr int kChains = 48;
  const ChainGates gates = connectivity_gates(model, kAnyNumberOfGates).value();
  std::mt19937_64 random(seed);
  std::vector<Slice> slots = empty_slots(model, gates), drawn;
  for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
    slots[shock] = random_slice(random, share_absent);
    drawn.push_back(random_slice(random, 0.2));
  }
  const std::vector<Slice> before = slots;
  const Slice down = find_down(gates.test, slots.data());
  sweep_abreast(gates.sweep, drawn.data(), slots.data());
  ASSERT_EQ(count_of(gates.sweep.answers), model.shock_count());
  for (int chain = 0; chain < Slice::kChains; chain += Slice::kChains / kChains) {
    std::vector<bool> present(model.shock_count());
    for (ShockId shock = 0; shock < model.shock_count(); ++shock)
      present[shock] = !has(before[shock], chain);
    ASSERT_EQ(has(down, chain), !reference::works(model, present));
    for (const GateList::Answer& answer : gates.sweep.answers) {
      const ShockId shock = answer.without;
      present[shock] = false;
      present[shock] = has(drawn[shock], chain) || reference::works(model, present);
      ASSERT_EQ(!has(slots[shock], chain), present[shock]);
    }
  }
}

TEST(ChainGates, MatchTheReferenceOnRandomNetworks) {
  int tried = 0;
  for (uint64_t seed = 0; seed < 900; ++seed) {
    const Model model = build_model(random_network(seed, static_cast<int>(seed % 3)));
    if (model.certain) continue;
    SCOPED_TRACE(seed);
    expect_gates_match_the_reference(model, 0.6, seed);
    ++tried;
  }
  EXPECT_GT(tried, 300);
}

TEST(ChainGates, MatchTheReferenceWithWideBordersAndScatteredGroups) {
  for (const int terminals : {2, 5, 49}) {
    Network network = generate_network("grid:7x7", {.link_q = 0.1, .node_q = 0.1});
    network.terminals.clear();
    for (size_t each = 0; std::cmp_less(each, terminals); ++each)
      network.terminals.push_back(each * 20 % 49);
    for (size_t first = 0; first < 5; ++first)
      network.groups.push_back({std::to_string(first), 0.1, {first, 20 + 7 * first, 83 - first}});
    SCOPED_TRACE(terminals);
    expect_gates_match_the_reference(build_model(network), terminals == 49 ? 0.98 : 0.85, 1);
  }
}

TEST(ChainGates, LeaveTheConditionalLawUnchanged) {
  const QuietContext quiet;
  const Terrain terrain(build_model(ducted_bridge()), quiet.context);
  const Model& model = terrain.model;
  const ChainGates gates = connectivity_gates(model, kAnyNumberOfGates).value();
  BulkRandom random;
  EXPECT_TRUE(preserves_conditional_law(model, 200'000, [&](std::vector<uint32_t> states) {
    for (size_t first = 0; first < states.size(); first += Slice::kChains) {
      const std::span some =
          std::span(states).subspan(first, std::min<size_t>(Slice::kChains, states.size() - first));
      std::vector<Slice> slots = empty_slots(model, gates), drawn(model.shock_count());
      for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
        draw_bits(BitLaw(word_threshold(static_cast<double>(model.shocks[shock].q))), random,
                  {&drawn[shock], 1});
        for (size_t chain = 0; chain < some.size(); ++chain)
          slots[shock].words[chain / 64] |= uint64_t{~some[chain] >> shock & 1} << chain % 64;
      }
      sweep_abreast(gates.sweep, drawn.data(), slots.data());
      for (size_t chain = 0; chain < some.size(); ++chain) {
        some[chain] = 0;
        for (ShockId shock = 0; shock < model.shock_count(); ++shock)
          some[chain] |= has(slots[shock], chain) ? 0 : 1U << shock;
      }
    }
    return states;
  }));
}

TEST(Slices, BitsComeWithTheirProbabilityAndIndependently) {
  BulkRandom random;
  std::vector<Slice> slices(8000);
  const double bits = static_cast<double>(slices.size()) * Slice::kChains;
  for (const double q : {0.0, 1e-3, 0.011, 0.1, 0.25, 0.37, 0.8, 0.997, 1.0}) {
    draw_bits(BitLaw(word_threshold(q)), random, slices);
    double set = 0;
    double pairs = 0;
    for (const Slice& slice : slices) {
      for (const uint64_t word : slice.words) {
        set += count_bits(word);
        pairs += count_bits(word & word >> 1 & 0x5555555555555555);
      }
    }
    EXPECT_NEAR(set, bits * q, 4 * std::sqrt(bits * q * (1 - q))) << q;
    EXPECT_NEAR(pairs, bits / 2 * q * q, 4 * std::sqrt(bits / 2 * q * q * (1 - q * q))) << q;
  }
}

TEST(Slices, AppendingKeepsEachChainWholeAndInOrder) {
  constexpr int kRows = 70;
  std::mt19937_64 random(1);
  for (const int first : {0, 1, 64, 300, 511}) {
    for (const double share : {0.01, 0.5, 1.0}) {
      std::vector<Slice> from(kRows), to(kRows), overflow(kRows);
      for (std::vector<Slice>* rows : {&from, &to, &overflow})
        std::ranges::generate(*rows, [&] { return random_slice(random, 0.5); });
      const std::vector<Slice> waiting = to;
      const Slice chosen = random_slice(random, share);
      append_chains(from.data(), kRows, chosen, first, to.data(), overflow.data());
      for (int row = 0; row < kRows; ++row) {
        int place = 0;
        for (; place < first; ++place) ASSERT_EQ(has(to[row], place), has(waiting[row], place));
        for (int chain = 0; chain < Slice::kChains; ++chain) {
          if (!has(chosen, chain)) continue;
          const Slice& landed = place < Slice::kChains ? to[row] : overflow[row];
          ASSERT_EQ(has(landed, place++ % Slice::kChains), has(from[row], chain));
        }
      }
    }
  }
}

std::shared_ptr<const Ladder> ladder_of(const Network& network, const Context& context) {
  return find_ladder(std::make_shared<Terrain>(build_model(network), context), Timing::kAntiShocks,
                     Move::kGibbs, context);
}

TEST(Abreast, HandsOverToLoneChainsAtAnyLevelWithoutBias) {
  const QuietContext quiet;
  Network network = ducted_bridge();
  for (Link& link : network.links) link.q /= 10;
  for (Node& node : network.nodes) node.q /= 10;
  for (auto& group : network.groups) group.q /= 10;
  const auto ladder = ladder_of(network, quiet.context);
  const int last = count_of(ladder->levels) - 1;
  ASSERT_GT(last, 4);
  for (const int reach : {1, 2, last - 1, last}) {
    const AbreastLadder plan(
        *ladder, connectivity_gates(ladder->terrain->model, kAnyNumberOfGates).value(), reach);
    AbreastTrajectory<Connectivity> trajectory(plan, quiet.context);
    Tally tally;
    for (uint64_t number = 0; number < 100'000; ++number) tally.add(trajectory.replicate(number));
    const double error = std::sqrt(tally.squares / tally.sum / tally.sum - 1e-5);
    EXPECT_TRUE(agrees(Magnitude{tally.mean().value(), 0}, error, brute_force(network))) << reach;
  }
}

TEST(Abreast, GoesAsFarAsItPays) {
  QuietContext quiet;
  const auto levels_abreast = [&](const Network& network) {
    const auto ladder = ladder_of(network, quiet.context);
    const auto plan = AbreastLadder::if_faster(*ladder);
    return plan ? plan->last_level() / (count_of(ladder->levels) - 1.0) : 0;
  };
  EXPECT_EQ(levels_abreast(named_case("dodeca-shocks-1e-3").network), 1);
  const double lattice = levels_abreast(named_case("lattice20-links-1e-3").network);
  EXPECT_TRUE(lattice > 0.1 && lattice < 0.6) << lattice;
  EXPECT_EQ(levels_abreast(generate_network("grid:60x60", {.link_q = 0.3})), 0);
  quiet.options.split_factor = 200;
  EXPECT_EQ(levels_abreast(named_case("dodeca-shocks-1e-3").network), 0);
}

}  // namespace
}  // namespace rarenet::testing

#include <hwy/targets.h>

#include <random>

#include "host/base/stream.hpp"
#include "host/methods/reference/plain.hpp"
#include "kernels/core/hypoexponential.hpp"
#include "tests/support/support.hpp"

namespace rarenet::testing {
namespace {

template <int Width>
void expect_logs(const std::vector<double>& rates, double log_tail, double log_cdf) {
  EXPECT_NEAR(hypoexponential_tail<Width>(rates, count_of(rates), ComputedDecay{1}).ln(), log_tail,
              log_tolerance(log_tail));
  EXPECT_NEAR(hypoexponential_cdf<Width>(rates, count_of(rates), 1).ln(), log_cdf,
              log_tolerance(log_cdf));
}

TEST(Hypoexponential, MatchesHighPrecisionVectors) {
  const auto vectors = hypoexponential_vectors();
  ASSERT_EQ(vectors.size(), 36U);
  for (const auto& vector : vectors) {
    SCOPED_TRACE(vector.name);
    expect_logs<1>(vector.rates, vector.log_tail, vector.log_cdf);
    expect_logs<16>(vector.rates, vector.log_tail, vector.log_cdf);
    const auto plain = reference::hypoexponential({vector.rates.begin(), vector.rates.end()});
    EXPECT_NEAR(static_cast<double>(std::log(plain.tail)), vector.log_tail,
                log_tolerance(vector.log_tail));
    EXPECT_NEAR(static_cast<double>(std::log(plain.cdf)), vector.log_cdf,
                log_tolerance(vector.log_cdf));
  }
}

TEST(Hypoexponential, MatchesTheMatrixExponentialOnWildRates) {
  std::mt19937_64 random(1);
  const auto uniform = [&] { return static_cast<double>(random() >> 11) * 0x1p-53; };
  for (int trial = 0; trial < 1500; ++trial) {
    SCOPED_TRACE(trial);
    // Gaps over many orders of magnitude, and some so small that two rates are the same double.
    const double largest_gap = std::pow(10, 1.3 - 4 * uniform() * uniform());
    const double decades = trial % 3 == 0 ? 0.3 : trial % 3 == 1 ? 3 : 20;
    std::vector<double> rates(1 + random() % 60);
    double rate = largest_gap * std::pow(10, 1 - 3 * uniform());
    for (double& slot : rates) slot = rate += largest_gap * std::pow(10, -decades * uniform());
    std::ranges::reverse(rates);
    const auto plain = reference::hypoexponential({rates.begin(), rates.end()});
    expect_logs<16>(rates, static_cast<double>(std::log(plain.tail)),
                    static_cast<double>(std::log(plain.cdf)));
  }
}

TEST(Tally, KeepsAMeanFarBelowADouble) {
  Tally first;
  Tally second;
  first.add(Scaled::from_log(-1000));
  first.add({});
  second.add(Scaled::from_log(-1000) * 5);
  first.merge(second);
  EXPECT_EQ(first.count, 3U);
  EXPECT_NEAR(first.mean().ln(), std::log(2) - 1000, 1e-12);
  EXPECT_NEAR(first.sum * first.sum / first.squares, 36.0 / 26, 1e-12);
}

/// Runs `body` with each instruction set that this CPU has.
void for_each_instruction_set(const std::function<void()>& body) {
  for (const int64_t disabled :
       std::array<int64_t, 3>{0, HWY_AVX3 | HWY_AVX3_DL, HWY_AVX3 | HWY_AVX3_DL | HWY_AVX2}) {
    hwy::DisableTargets(disabled);
    SCOPED_TRACE(instruction_set());
    body();
  }
  EXPECT_EQ(instruction_set(), "baseline");
  hwy::DisableTargets(0);
}

TEST(Philox, GivesThePublishedAnswerAndOneStreamInEveryLayout) {
  for_each_instruction_set([] {
    Stream zeros({0, Purpose::kMain, 0});
    for (const uint32_t word : {0x6627e8d5U, 0xe169c58dU, 0xbc57ac4cU, 0x9b00dbd8U})
      EXPECT_EQ(zeros.next(), word);
    const StreamKey key{0x123456789ABCDEF0, Purpose::kLevels, 0xFFFFFFFA};
    constexpr int kRows = 70;  // The last block is written whole, and so needs two more.
    std::vector<uint32_t> rows(size_t{kRows + 2} * kCpuLanes);
    fill_lanes(key, rows.data(), kRows);
    for (int lane = 0; lane < kCpuLanes; ++lane) {
      Stream stream(key.at(key.replication + lane));
      for (int row = 0; row < kRows; ++row) ASSERT_EQ(stream.next(), rows[row * kCpuLanes + lane]);
    }
  });
}

TEST(InstructionSets, AllGiveTheSameDigits) {
  std::map<std::string, double> first;
  for_each_instruction_set([&] {
    for (const char* name : {"dodeca-shocks-1e-3", "rails30", "bridge"}) {
      for (const char* method :
           {"turnip", "pmc", "pmc-shock", "turnip-shock", "gs", "gs-hit-and-run", "ce-turnip"}) {
        if (name == std::string("rails30") && method[0] != 't' && method[0] != 'p') continue;
        const double value =
            estimate(named_case(name).network, plain(method, {}, 300)).unreliability->value;
        EXPECT_GT(value, 0);
        EXPECT_EQ(first.emplace(std::string(name) + method, value).first->second, value)
            << name << " " << method;
      }
    }
  });
}

TEST(Variates, HaveTheirLaws) {
  for (uint64_t word = 0; word < uint64_t{1} << 32; word += 1 + word / 1000) {
    const double expected = -std::log((static_cast<double>(word >> 1) + 0.5) * 0x1p-31);
    ASSERT_NEAR(exponential(word), expected, 3e-7 * std::max(1.0, expected));
  }
  EXPECT_GT(exponential(~0U), 0);
  EXPECT_GT(uniform(0), 0);
  EXPECT_LT(uniform(~0U), 1);

  Stream stream({});
  constexpr int kDraws = 400'000;
  double below = 0;
  double squares = 0;
  double thirds = 0;
  for (int i = 0; i < kDraws; ++i) {
    const uint32_t radius = stream.next();
    const double value = normal(radius, stream.next());
    below += value < -2 ? 1 : 0;
    squares += value * value;
    // Without rejection, a third of these values would get half of the words.
    thirds += uniform_below(stream, 3 << 29) % 3 == 2 ? 1 : 0;
  }
  EXPECT_NEAR(below / kDraws, 0.0227501, 4 * std::sqrt(0.0223 / kDraws));
  EXPECT_NEAR(squares / kDraws, 1, 4 * std::sqrt(2.0 / kDraws));
  EXPECT_NEAR(thirds / kDraws, 1.0 / 3, 4 * std::sqrt(2.0 / 9 / kDraws));
}

TEST(Bits, SelectionByHalvingFindsEachSetBit) {
  for (const uint64_t mask : {uint64_t{1}, ~uint64_t{0}, uint64_t{0x8000000100F0A005}}) {
    int rank = 0;
    for (uint64_t rest = mask; rest != 0; rest &= rest - 1)
      EXPECT_EQ(select_bit_by_halving(mask, rank++), rest & -rest);
  }
}

}  // namespace
}  // namespace rarenet::testing

#include "host/methods/cuts/inflation.hpp"

#include "host/base/host_scratch.hpp"
#include "host/base/stream.hpp"
#include "host/criteria/criterion.hpp"

namespace rarenet {
namespace {

constexpr double kMostDown = 0.4;
/// From here on plain simulation is the best.
constexpr double kOftenDown = 0.2;
/// Of the nodes, in islands of several with no terminal.
constexpr double kMostStranded = 0.015;
constexpr double kLowestPower = 1e-3;

/// For each draw, by shock: it strikes at every power below this.
std::vector<std::vector<float>> draw_powers(const Shocks& model, int count, const StreamKey& key) {
  std::vector<float> rates(model.shocks.size());
  std::ranges::transform(model.shocks, rates.begin(), &Shock::repair_rate);
  std::vector<std::vector<float>> draws(count, rates);
  for (int draw = 0; draw < count; ++draw) {
    Stream stream(key.at(draw));
    for (float& power : draws[draw]) power = exponential(stream.next()) / power;
  }
  return draws;
}

/// The mean over the draws.
template <class Rescue>
Damage damage_of(const ModelView& model, const std::vector<std::vector<float>>& draws, double power,
                 Cancellation& cancellation) {
  HostScratch<Rescue> rescue(model);
  Damage sum;
  for (const std::vector<float>& powers : draws) {
    cancellation.check();
    rescue->clear(model);
    for (ShockId shock = 0; shock < model.shocks; ++shock) {
      if (powers[shock] > power) rescue->strike(model, shock);
    }
    const Damage damage = rescue->assess(model);
    sum = {sum.down + damage.down, sum.stranded + damage.stranded, sum.work + damage.work};
  }
  return {sum.down / count_of(draws), sum.stranded / count_of(draws), sum.work / count_of(draws)};
}

}  // namespace

Inflation choose_inflation(const Model& model, int cut_size, const Context& context) {
  const int count = std::clamp(500'000 / model.link_count(), 6, 64);
  const auto draws = draw_powers(model, count, context.aside(Purpose::kInflation).key());
  const auto damage_at = [&](double power) {
    return with_criterion(model, [&]<class Criterion>(Criterion) {
      return damage_of<typename Criterion::Rescue>(model.view(), draws, power,
                                                   context.cancellation);
    });
  };
  const double pass = 300 + 3.0 * model.shock_count() + 10.0 * model.link_count();
  if (const Damage plain = damage_at(1); plain.down >= kOftenDown) return {1, 0, pass + plain.work};
  const double brevity = std::min(1.0, kShortCut / cut_size);
  const auto is_whole = [&](double power) {
    const Damage found = damage_at(power);
    return found.down <= kMostDown * brevity && found.stranded <= kMostStranded;
  };
  double high = 1;
  double low = kLowestPower;
  for (int halving = 0; halving < 8; ++halving) {
    const double middle = std::sqrt(low * high);
    (is_whole(middle) ? high : low) = middle;
  }
  // Descents are mostly local, so a large network can afford more of them for each pass over it.
  const int descents =
      high == 1 ? 1 : std::clamp(static_cast<int>(brevity * model.link_count() / 400), 2, 16);
  const Damage damage = damage_at(high);
  const double searches = damage.down * descents * cut_size;
  return {high, descents,
          pass + searches * std::min(5.0 * model.link_count(), 300.0 * cut_size) +
              (1 + searches) * damage.work};
}

CutTables bind_cuts(Memory& memory, const Shocks& model, const CutEvents& events,
                    const Inflation& inflation) {
  const auto [power, descents, work] = inflation;
  std::vector<uint32_t> strikes;
  std::vector<Inflated> inflated;
  for (const Shock& shock : model.shocks) {
    // A shock strikes when its word is at most this, so q' is a multiple of 2^-32, and at least q.
    const Real words =
        std::ceil(std::max<Real>(std::exp(-power * shock.repair_rate()), shock.q) * 0x1p32L);
    strikes.push_back(static_cast<uint32_t>(words - 1));
    const Real stays = shock.q * 0x1p32L / words;
    inflated.push_back({to_scaled(stays), std::max(static_cast<double>(stays), 1e-30)});
  }
  const Scaled least_weight =
      to_scaled(std::min<Real>(events.total(), 0.01L) / std::max(descents, 1));
  return {events.bind(memory), memory.put(strikes), memory.put(inflated), descents, least_weight};
}

}  // namespace rarenet

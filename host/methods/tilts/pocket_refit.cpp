#include "host/methods/tilts/pocket_refit.hpp"

#include "host/base/stream.hpp"

namespace rarenet {
namespace {

struct TemperedWeights {
  std::vector<double> values;  ///< They add up to `count`.
  double count = 0;            ///< How many equal ones would say as much.
};

/// A few weights may carry a whole trial. A root of them leans the same way, with less noise.
TemperedWeights tempered(const std::vector<Trial::Hit>& hits) {
  constexpr double kLeastCount = 100;
  const Scaled top = std::ranges::max(hits, std::less<>(), &Trial::Hit::weight).weight;
  TemperedWeights weights;
  for (int tenths = 10; tenths > 0 && weights.count < kLeastCount; --tenths) {
    weights.values.clear();
    for (const Trial::Hit& hit : hits)
      weights.values.push_back(std::pow((hit.weight / top).value(), tenths / 10.0));
    const double sum = std::accumulate(weights.values.begin(), weights.values.end(), 0.0);
    weights.count = sum * sum /
                    std::inner_product(weights.values.begin(), weights.values.end(),
                                       weights.values.begin(), 0.0);
    for (double& value : weights.values) value *= weights.count / sum;
  }
  return weights;
}

/// The old odds count as a few sightings of the rarer outcome, so a rare pocket keeps its own.
Real updated(Real odds, double seen, double count) {
  constexpr double kSightings = 4;
  return (seen + kSightings * std::max<Real>(odds, 1)) /
         (std::max(count - seen, 0.0) + kSightings * std::max<Real>(1 / odds, 1));
}

}  // namespace

void refit_pockets(const Shocks& model, const Trial& trial, const StreamKey& key,
                   const PocketOdds& first, PocketOdds& pockets) {
  constexpr Real kMostOdds = 10;
  constexpr Real kMostFall = 5;
  if (trial.tally.sum == 0) return;
  const TemperedWeights weights = tempered(trial.hits);
  HostMemory memory;
  const PocketsView view = pockets.bind(memory, model);
  std::vector<double> alone(pockets.alone.size());
  std::vector<double> drawn(pockets.odds.size());
  for (size_t hit = 0; hit < trial.hits.size(); ++hit) {
    Stream stream(key.at(trial.hits[hit].draw));
    fine_uniform(stream);  // It chose the pockets.
    view.alone.for_each_hit(stream, [&](ShockId shock) { alone[shock] += weights.values[hit]; });
    view.pockets.for_each_hit(stream, [&](int pocket) { drawn[pocket] += weights.values[hit]; });
  }
  for (size_t pocket = 0; pocket < drawn.size(); ++pocket)
    pockets.odds[pocket] = std::clamp(updated(pockets.odds[pocket], drawn[pocket], weights.count),
                                      first.odds[pocket] / kMostFall, kMostOdds);
  for (size_t shock = 0; shock < alone.size(); ++shock) {
    if (pockets.alone[shock] == 0) continue;
    const Real q = model.shocks[shock].q;
    const Real odds = updated((q + pockets.alone[shock]) / (1 - q), alone[shock], weights.count);
    pockets.alone[shock] =
        std::clamp<Real>(odds * (1 - q) - q, first.alone[shock] / kMostFall, kMostOdds);
  }
}

}  // namespace rarenet

#include "host/methods/tilts/pocket_odds.hpp"

namespace rarenet {

std::vector<double> hazards_of(const std::vector<Real>& odds) {
  std::vector<double> hazards(odds.size());
  double sum = 0;
  for (size_t i = 0; i < odds.size(); ++i)
    hazards[i] = sum += std::log1p(static_cast<double>(odds[i]));
  return hazards;
}

PocketsView PocketOdds::bind(Memory& memory, const Shocks& model) const {
  std::vector<Real> tilted;
  std::vector<PocketShock> shocks;
  double log_constant = 0;
  for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
    const Real q = model.shocks[shock].q;
    const Real own = tilted.emplace_back((q + alone[shock]) / (1 - q));
    shocks.push_back({to_scaled(1 + 1 / own), to_scaled(1 + alone[shock] / q).ln()});
    log_constant -= std::log1p(static_cast<double>(alone[shock]));
  }
  const std::vector<double> hazards = hazards_of(odds);
  std::vector<Scaled> scaled(odds.size());
  std::ranges::transform(odds, scaled.begin(), to_scaled);
  // A pocket is watched by the member that is least often present.
  std::vector<Real> presence = tilted;
  for (int pocket = 0; pocket < members.size(); ++pocket) {
    for (const ShockId shock : members[pocket]) presence[shock] += odds[pocket];
  }
  const auto watches = Lists<int>::grouped(model.shock_count(), [&](auto emit) {
    for (int pocket = 0; pocket < members.size(); ++pocket)
      emit(std::ranges::min(members[pocket], {}, [&](ShockId shock) { return presence[shock]; }),
           pocket);
  });
  return {{model.shock_count(), memory.put(hazards_of(tilted))},
          memory.put(shocks),
          {members.size(), memory.put(hazards)},
          memory.put(scaled),
          memory.put(members),
          memory.put(watches),
          log_constant - (hazards.empty() ? 0 : hazards.back())};
}

PocketFit::PocketFit(const Model& model, const PocketSearch& search,
                     const std::function<bool(const ShockList&)>& is_listed)
    : model_(model), losses_(search.losses()) {
  for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
    if (losses_[shock] == 1 && is_listed({shock})) losses_[shock] = 0;
  }
  // Every draw looks at those of its shocks.
  constexpr size_t kMostPockets = 20'000;
  std::vector<Pocket> found = search.pockets();
  std::ranges::stable_sort(found, std::greater<>(), [&](const Pocket& pocket) {
    return search.promise(pocket.loss, pocket.nats);
  });
  found.resize(std::min(found.size(), kMostPockets));
  std::ranges::stable_sort(found, {}, [](const Pocket& pocket) { return pocket.members.size(); });
  std::vector<std::vector<int>> watched(model.shock_count());
  for (Pocket& pocket : found) {
    if (is_listed(pocket.members)) continue;
    std::vector<int> parts;
    for (const ShockId shock : pocket.members) {
      std::ranges::copy_if(watched[shock], std::back_inserter(parts), [&](int other) {
        return std::ranges::includes(pocket.members, pockets_[other].members);
      });
    }
    std::ranges::stable_sort(parts, std::greater<>(),
                             [&](int part) { return pockets_[part].loss; });
    ShockList rest = pocket.members;
    double apart = 0;
    for (const int part : parts) {
      const ShockList& members = pockets_[part].members;
      if (!std::ranges::includes(rest, members)) continue;
      apart += pockets_[part].loss;
      std::erase_if(rest,
                    [&](ShockId shock) { return std::ranges::binary_search(members, shock); });
    }
    for (const ShockId shock : rest) apart += losses_[shock];
    if (pocket.loss <= apart + 1e-9) continue;
    watched[std::ranges::min(pocket.members, {}, [&](ShockId shock) {
      return watched[shock].size();
    })].push_back(count_of(pockets_));
    pockets_.push_back(std::move(pocket));
    parts_.append(parts);
    part_losses_.push_back(apart);
  }
}

double PocketFit::largest_loss(double most_loss) const {
  double largest = 0;
  for (const double loss : losses_) largest = std::max(largest, loss <= most_loss ? loss : 0);
  for (const Pocket& pocket : pockets_)
    largest = std::max(largest, pocket.loss <= most_loss ? pocket.loss : 0);
  return largest;
}

// A pocket gets what its parts leave of p e^(t L). It is drawn with or without each of them, which
// multiplies its odds by one more than theirs.
PocketOdds PocketFit::odds_at(double tilt, double most_loss) const {
  // Beyond these, a pocket is nearly always drawn, or never in any run.
  constexpr double kMostOdds = 200;
  constexpr double kLeastOdds = 1e-7;
  constexpr double kMostLogOdds = 300;
  PocketOdds fit;
  std::vector<double> alone_factors;  // The logarithms of one more than the odds.
  for (ShockId shock = 0; shock < model_.shock_count(); ++shock) {
    const Real odds = losses_[shock] == 0 || losses_[shock] > most_loss
                          ? 0
                          : model_.shocks[shock].q * std::expm1(Real{tilt * losses_[shock]});
    fit.alone.push_back(std::min<Real>(odds, kMostOdds));
    alone_factors.push_back(odds == 0 ? 0 : static_cast<double>(std::log1p(odds)));
  }
  std::vector<double> factors(pockets_.size());
  for (int index = 0; index < count_of(pockets_); ++index) {
    const Pocket& pocket = pockets_[index];
    if (pocket.loss > most_loss) continue;
    double log_odds = tilt * pocket.loss - pocket.nats;
    for (const ShockId shock : pocket.members) log_odds -= alone_factors[shock];
    for (const int part : parts_[index]) log_odds -= factors[part];
    const double odds = std::exp(std::min(log_odds, kMostLogOdds)) *
                        -std::expm1(tilt * (part_losses_[index] - pocket.loss));
    if (odds < kLeastOdds) continue;
    factors[index] = std::log1p(odds);
    fit.odds.push_back(std::min(odds, kMostOdds));
    fit.members.append(pocket.members);
  }
  return fit;
}

}  // namespace rarenet

#include "host/methods/tilts/mixture.hpp"

#include "host/base/fingerprint.hpp"

namespace rarenet {

TiltBasis::TiltBasis(const Model& its_model) : model(its_model), start(model), graph(model) {
  std::vector<Real> odds;
  for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
    odds.push_back(model.shocks[shock].q / (1 - model.shocks[shock].q));
    const Range<LinkId> links = model.links_of[shock];
    for (const ShockId other : model.shocks_of[links[0]]) {
      const auto is_struck = [&](LinkId link) {
        return std::ranges::binary_search(model.shocks_of[link], other);
      };
      if (is_drawn_before(model, other, shock) && model.leaves[other] <= model.leaves[shock] &&
          std::ranges::all_of(links, is_struck))
        maskers.items.push_back(other);
    }
    maskers.close();
  }
  hazards = hazards_of(odds);
  masked = transposed(maskers, model.shock_count());
}

TiltKernel Mixture::bind(Memory& memory, const TiltBasis& basis) const {
  const Model& model = basis.model;
  std::vector<double> cumulative(shares.size());
  std::partial_sum(shares.begin(), shares.end(), cumulative.begin());
  std::vector<double> log_constants(shares.size());
  for (size_t i = 0; i < shares.size(); ++i) {
    log_constants[i] = std::log(shares[i] / cumulative.back());
    cumulative[i] /= cumulative.back();
  }
  std::vector<std::pair<double, double>> true_logs(model.shocks.size());  // Present and absent.
  for (size_t shock = 0; shock < true_logs.size(); ++shock) {
    const Real q = model.shocks[shock].q;
    true_logs[shock] = {to_scaled(q).ln(), std::log(static_cast<double>(1 - q))};
  }
  Lists<TiltedShock> members;
  std::vector<TiltTerm> terms;
  for (int tilt = 0; tilt < count_of(tilts); ++tilt) {
    for (const auto [shock, q] : tilts[tilt].members) {
      // The probability that is used is a multiple of 2^-32.
      const double words = std::ceil(q * 0x1p32);
      const double absent = std::log1p(-words * 0x1p-32) - true_logs[shock].second;
      members.items.push_back({shock, static_cast<uint32_t>(words - 1)});
      terms.push_back({std::log(words * 0x1p-32) - true_logs[shock].first - absent, -absent, tilt});
      log_constants[tilt] += absent;
    }
    members.close();
  }
  const auto by_shock = Lists<TiltTerm>::grouped(model.shock_count(), [&](auto emit) {
    for (size_t i = 0; i < terms.size(); ++i) emit(members.items[i].shock, terms[i]);
  });
  std::vector<PocketsView> pocket_views(pockets.size());
  std::ranges::transform(pockets, pocket_views.begin(),
                         [&](const PocketOdds& each) { return each.bind(memory, model); });
  const ModelView view = memory.put(model);
  return {view,
          basis.start.bind(memory, view),
          events->bind(memory),
          {model.shock_count(),
           count_of(tilts),
           {model.shock_count(), memory.put(basis.hazards)},
           memory.put(cumulative),
           memory.put(log_constants),
           memory.put(members),
           memory.put(by_shock),
           memory.put(basis.maskers),
           memory.put(basis.masked),
           memory.put_range(pocket_views)}};
}

uint64_t Mixture::identity() const {
  // Counts alone, since the last bits of a logarithm can differ between machines.
  Fingerprint hash;
  hash.add(events->size());
  for (const PocketOdds& each : pockets) hash.add(each.odds.size());
  for (const SetTilt& tilt : tilts) hash.add(tilt.set).add(tilt.members.size());
  return hash.value();
}

}  // namespace rarenet

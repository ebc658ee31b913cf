#include "host/methods/cuts/worth.hpp"

#include "host/base/host_scratch.hpp"
#include "host/base/stream.hpp"
#include "host/criteria/criterion.hpp"

namespace rarenet {
namespace {

/// The least likely first, as one shock from each clause.
std::vector<ShockList> deepest_cuts(const std::vector<CutEvent>& events, int count) {
  std::vector<int> order = indices(count_of(events));
  std::ranges::stable_sort(order, {}, [&](int event) { return events[event].probability; });
  std::vector<ShockList> cuts(std::min(count, count_of(events)));
  for (size_t i = 0; i < cuts.size(); ++i) {
    const Lists<ShockId>& clauses = events[order[i]].clauses;
    for (int clause = 0; clause < clauses.size(); ++clause) cuts[i].push_back(clauses[clause][0]);
  }
  return cuts;
}

/// By replication, with the cuts in turn: the weight of the descents that found the planted one,
/// over what it would be if all did.
template <class Rescue>
std::vector<double> planted_worths(CutKernel<Rescue> kernel, const std::vector<ShockList>& cuts,
                                   int replications, const Context& context) {
  const std::vector<uint32_t> strikes(kernel.strikes, kernel.strikes + kernel.model.shocks);
  HostScratch<typename CutKernel<Rescue>::State> state(kernel);
  std::vector<double> worths(replications);
  for (int number = 0; number < replications; ++number) {
    context.cancellation.check();
    const ShockList& cut = cuts[number % cuts.size()];
    std::vector<uint32_t> planted = strikes;
    Scaled stays = Scaled::of(1);
    for (const ShockId shock : cut) {
      planted[shock] = ~uint32_t{0};
      stays = stays * kernel.inflated[shock].stays;
    }
    kernel.strikes = planted.data();
    // Far lighter descents add nothing to the measure, and take long.
    kernel.least_weight = stays * 1e-3;
    Stream stream(context.key().at(number));
    kernel.template replicate<void>(*state, stream, [&](Array<uint8_t> present, Scaled weight) {
      if (std::ranges::all_of(cut, [&](ShockId shock) { return present[shock] != 0; }))
        worths[number] += (weight / stays).value();
    });
  }
  return worths;
}

}  // namespace

double measure_cut_worth(const Model& model, const std::vector<CutEvent>& events,
                         const Inflation& inflation, const Context& context) {
  constexpr double kWork = 2e7;
  if (events.empty() || inflation.descents == 0) return 1;
  const auto replications = static_cast<int>(std::clamp(kWork / inflation.work, 16.0, 256.0));
  HostMemory memory;
  const CutTables tables = bind_cuts(memory, model, CutEvents(model, {}), inflation);
  const std::vector<double> worths = with_criterion(model, [&]<class Criterion>(Criterion) {
    return planted_worths<typename Criterion::Rescue>(
        {tables, Criterion::bind_for_searches(memory, model)}, deepest_cuts(events, replications),
        replications, context.aside(Purpose::kCutWorth));
  });
  // Their mean is 1, so their mean square is the worth that the typical part of that mean comes in.
  // What they fall short of it is in outcomes that are too rare to have been seen.
  const double mean = std::accumulate(worths.begin(), worths.end(), 0.0) / replications;
  const double squares =
      std::inner_product(worths.begin(), worths.end(), worths.begin(), 0.0) / replications;
  return std::max(
      1.0, squares / std::max(mean, 1.0) + std::pow(std::max(1 - mean, 0.0), 2) * replications);
}

}  // namespace rarenet

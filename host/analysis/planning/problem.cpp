#include "host/analysis/planning/problem.hpp"

#include "host/analysis/estimate.hpp"
#include "host/analysis/outages.hpp"
#include "host/base/notation.hpp"
#include "host/methods/planning/listing.hpp"
#include "host/model/transport.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

Levers checked_levers(const Network& network, const Catalogue& catalogue) {
  check_components(network);
  check_catalogue(network, catalogue);
  return {network, catalogue};
}

}  // namespace

PlanningProblem::PlanningProblem(const Network& network, const Catalogue& purchases,
                                 const std::string& objective, Cancellation& cancellation)
    : catalogue(purchases), levers(checked_levers(network, purchases)), base_(network) {
  if (objective == "unreliability") {
    // After a cancellation nothing is bought, so a share can stay a share.
    until_cancelled([&] {
      if (network.demand) base_.demand = {Transport(network, cancellation).demand()};
      build_model(network, cancellation);
    });
    if (network.demand && base_.demand->amount == 0)
      throw InputError(
          "--demand is a share of a flow of 0, since nothing gets through yet; give an amount");
    return;
  }
  if (objective != "saidi" && objective != "eens")
    throw InputError("--objective must be unreliability, saidi or eens");
  worth_.resize(network.nodes.size());
  base_.terminals.clear();
  for (const NodeOutages& row : served_nodes(network)) {
    base_.terminals.push_back(row.node);
    worth_[row.node] = objective == "saidi" ? row.customers : row.load.value_or(0);
  }
  const double total = std::accumulate(worth_.begin(), worth_.end(), 0.0);
  if (total == 0 || std::isinf(total)) {
    throw InputError(
        objective == "saidi"
            ? "--objective saidi: no terminal has customers; give them in a table with --nodes FILE"
            : "--objective eens needs finite loads at the terminals; give them in a table with "
              "--nodes FILE");
  }
  for (double& worth : worth_) worth /= total;
  index_scale_ = kHoursInAYear * (objective == "saidi" ? 1 : total);
}

Priced PlanningProblem::price(const Basket& choice, const Options& options,
                              bool is_confirmed) const {
  Network network = upgraded(base_, catalogue, choice);
  drop_unused_sites(network, base_.nodes.size());
  if (worth_.empty()) {
    Result result =
        is_confirmed ? estimate(network, options) : estimate_unconfirmed(network, options);
    return {result,
            result.unreliability ? std::optional(to_real(*result.unreliability)) : std::nullopt,
            std::move(result.importance)};
  }
  // Either index is then an average over customers, and needs no repair time.
  for (size_t node = 0; node < worth_.size(); ++node) network.nodes[node].customers = worth_[node];
  Options untimed = options;
  untimed.frequency = false;
  const OutageResult result = outages(network, untimed);
  Priced priced{
      result, result.unreliability ? std::optional(to_real(*result.unreliability)) : std::nullopt};
  for (const OutageCost& row : result.importance)
    priced.importance.push_back({row.component, 0, row.share, row.share_error});
  return priced;
}

std::vector<PoolCut> PlanningProblem::cuts_of(const Basket& choice, const Context& context) const {
  return list_cuts(base_, upgraded(base_, catalogue, choice), levers, choice,
                   worth_.empty() ? nullptr : &worth_, context);
}

}  // namespace rarenet

#include "host/analysis/importance.hpp"

#include <fmt/core.h>

#include "host/analysis/likeliest.hpp"
#include "host/analysis/shares.hpp"
#include "host/analysis/verdict.hpp"
#include "host/base/notation.hpp"
#include "host/methods/automatic.hpp"
#include "host/methods/exact/sweep.hpp"
#include "host/model/flow_model.hpp"
#include "host/model/names.hpp"
#include "host/model/reduction.hpp"

namespace rarenet {
namespace {

constexpr size_t kCutsListed = 10;
constexpr double kMostStatesKept = 2e7;

/// Birnbaum's measure is the derivative of u with respect to a shock's q. The network works when
/// every independent part does, so a part's own derivatives count in proportion to the chance that
/// all the others work.
class Derivatives {
 public:
  Derivatives(const Reduction& rest, const Context& context, Result& result)
      : rest_(rest),
        context_(context),
        result_(result),
        values_(rest.lineage.size()),
        errors_(rest.lineage.size()) {}

  /// `sampled` is the unreliability of the model that is left, where the result knows it.
  void add_all(const Plan& plan, std::optional<Real> sampled) {
    Real left = 0;
    if (!rest_.model.certain) left = add_sampled(plan, rest_.model, rest_.factor, sampled);
    const Real works = rest_.factor * (1 - left);
    unreliability_ = rest_.offset + rest_.factor * left;
    for (const int origin : rest_.lineage.fatal)
      values_[origin] = works / (1 - rest_.lineage.q_of(origin));
    for (const SolvedPiece& piece : rest_.lineage.solved) {
      add_solved(piece, piece.unreliability < 1 ? works / (1 - piece.unreliability) : 0);
    }
    rest_.lineage.trace_back(values_);
    rest_.lineage.trace_back(errors_);
  }

  Real unreliability() const { return unreliability_; }
  double relative_error() const { return relative_error_; }
  Real value(ShockId shock) const { return values_[shock]; }
  Real error(ShockId shock) const { return errors_[shock]; }
  bool is_exact() const { return is_exact_; }

 private:
  Real add_sampled(const Plan& plan, const Model& model, Real weight, std::optional<Real> known) {
    is_exact_ = false;
    const double target = std::max(context_.options.rel_error.value_or(0.01), 0.001);
    const SampledShares shares = replay_for_shares(plan, model, target, context_);
    if (shares.tally.sum == 0) throw Cancelled();
    if (!shares.is_settled) {
      const std::vector<std::string> doubts = doubts_about(shares.tally, plan);
      result_.warnings.push_back(
          doubts.empty() ? "the shares stopped short of their target; raise --time-limit"
                         : "the shares are not to be trusted: " + doubts[0]);
    }
    if (!known) relative_error_ = summarize(shares.tally, plan).relative_error.value_or(1);
    const Real unreliability = std::min<Real>(known.value_or(to_real(shares.tally.mean())), 1);
    for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
      const Real scale = weight * unreliability / model.shocks[shock].q;
      values_[model.shocks[shock].origin] = scale * shares.by_shock[shock].value;
      errors_[model.shocks[shock].origin] = scale * shares.by_shock[shock].error;
    }
    return unreliability;
  }

  void add_solved(const SolvedPiece& piece, Real weight) {
    const Model& model = piece.model;
    SweepBudget budget{kMostStatesKept};
    if (const auto solution = sweep(model, budget, context_.cancellation, true)) {
      for (ShockId shock = 0; shock < model.shock_count(); ++shock)
        values_[model.shocks[shock].origin] = weight * solution->birnbaum[shock];
    } else {
      add_sampled(plan_sampler(model, context_), model, weight, piece.unreliability);
    }
  }

  const Reduction& rest_;
  const Context& context_;
  Result& result_;
  std::vector<Real> values_;  // By origin.
  std::vector<Real> errors_;
  Real unreliability_ = 0;
  double relative_error_ = 0;
  bool is_exact_ = true;
};

bool can_explain(const Plan& plan) {
  return plan.reduction && plan.reduction->lineage.size() > 0 &&
         (plan.reduction->model.certain || plan.make_replayer);
}

/// The probability of a component's failure or of any of its states.
Real any_state_of(const Model& model, ShockId leading) {
  Real chance = 0;
  for (const ShockId shock : model.shocks_of[model.links_of[leading][0]]) {
    if (leading_shock(model, shock) == leading) chance = either(chance, model.shocks[shock].q);
  }
  return chance;
}

void add_shares(const Network& network, const Model& model, const Plan& plan,
                const Context& context, std::optional<Real> sampled, Result& result) {
  Derivatives derivatives(*plan.reduction, context, result);
  derivatives.add_all(plan, sampled);
  const Real unreliability = derivatives.unreliability();
  Namer namer(network);
  for (ShockId shock = 0; shock < model.shock_count(); ++shock) {
    if ((derivatives.value(shock) == 0 && !derivatives.is_exact()) ||
        leading_shock(model, shock) != shock)
      continue;
    const Real to_share = model.shocks[shock].q / unreliability;
    const auto share = static_cast<double>(std::min<Real>(derivatives.value(shock) * to_share, 1));
    // A share of an exact part is still over a sampled whole.
    const double whole_error =
        sampled ? result.relative_error.value_or(0) : derivatives.relative_error();
    const double error =
        derivatives.error(shock) > 0 && plan.reduction->offset == 0 ? 0 : share * whole_error;
    result.importance.push_back(
        {namer.of(model.shocks[shock]),
         static_cast<double>(derivatives.value(shock) *
                             (model.shocks[shock].q / any_state_of(model, shock))),
         share, std::hypot(static_cast<double>(derivatives.error(shock) * to_share), error)});
  }
  std::ranges::stable_sort(result.importance, std::greater<>(), &Importance::share);
  if (sampled || !result.unreliability || !result.relative_error) return;
  const Scaled headline = Scaled::from_log(result.unreliability->log10 * std::log(10.0));
  if (disagree(headline, *result.relative_error, to_scaled(unreliability),
               derivatives.relative_error())) {
    result.trusted = false;
    result.warnings.push_back(fmt::format(
        "the estimate, {}, disagrees with the run of {} behind the shares, which gives {}",
        scientific(*result.unreliability), plan.method,
        scientific(to_magnitude(to_scaled(unreliability)))));
  }
}

}  // namespace

void add_likeliest_cuts(const Network& network, const Model& model, const Context& context,
                        Result& result) {
  Cancellation for_cuts(context.cancellation, context.cancellation.seconds_left() / 3);
  LikeliestCuts likeliest = likeliest_cuts(network, model, kCutsListed, for_cuts);
  result.cuts = std::move(likeliest.cuts);
  if (likeliest.was_cut_short) result.warnings.emplace_back(kCutShortWarning);
}

void add_importance(const Network& network, const Model& model, const Plan& plan,
                    std::optional<Real> sampled, const Context& context, Result& result) {
  if (model.certain) return;
  if (can_explain(plan)) return add_shares(network, model, plan, context, sampled, result);
  const Context aside = context.aside(Purpose::kImportance);
  add_shares(network, model, plan_auto(model, aside), aside, std::nullopt, result);
}

bool has_repair_times(const Network& network) {
  const auto is_timed = [&](const auto& part) {
    if constexpr (requires { part.states; }) {
      if (network.demand && !part.states.empty()) return part.mttr.has_value();
    }
    return part.mttr || part.q == 0 || part.q == 1;
  };
  const auto any_has_one = [](const auto& parts) {
    return std::ranges::any_of(parts, [](const auto& part) { return part.mttr.has_value(); });
  };
  return std::ranges::all_of(network.links, is_timed) &&
         std::ranges::all_of(network.nodes, is_timed) &&
         std::ranges::all_of(network.groups, is_timed) &&
         (any_has_one(network.links) || any_has_one(network.nodes) || any_has_one(network.groups));
}

// An outage ends when a component that it needs is repaired, and in the steady state as many begin.
Frequency frequency_of(const Network& network, const Result& result) {
  double endings = 0;  // For each hour of an outage.
  double variance = 0;
  for (const Importance& row : result.importance) {
    const double hours = repair_time(network, row.component.kind, row.component.index).value_or(1);
    endings += row.share / hours;
    variance += std::pow(row.share_error / hours, 2);
  }
  if (endings == 0) return {};
  return {kHoursInAYear * endings * result.unreliability.value_or(Magnitude{}).value, 1 / endings,
          std::hypot(result.relative_error.value_or(0), std::sqrt(variance) / endings)};
}

}  // namespace rarenet

#include "host/methods/guided/alpha.hpp"

#include <algorithm>

#include "host/base/numbers.hpp"
#include "host/base/stream.hpp"
#include "host/methods/guided/walker.hpp"
#include "kernels/core/tally.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

struct Walk {
  Real estimate = 1;
  double score = 0;  ///< The derivative of the log-probability of this walk in ln(beta).
};

class AlphaPilot {
 public:
  AlphaPilot(const Model& model, const Elements& elements, const Context& context)
      : model_(model),
        elements_(elements),
        context_(context.aside(Purpose::kTuning)),
        ends_(Walker(model, elements, 0.5).approximation()),
        walks_per_round_(
            std::clamp(30'000 / (model.link_count() * (model.terminals - 1) + 1), 16, 400)) {}

  /// The beta that makes the approximation of the whole network equal a rough estimate of it.
  /// Each round samples with the last round's beta, and so gives a better estimate.
  Real heuristic() {
    if (ends_.path - ends_.cut <= 1e-6L * ends_.path) return 0;
    Real beta = 0;
    for (int round = 0; round < 3; ++round) {
      Real sum = 0;
      for (const Walk& walk : sample(beta)) sum += walk.estimate;
      const Real rough = std::max(sum / walks_per_round_, ends_.cut * 1.001L);
      beta = std::min((rough - ends_.cut) / (ends_.path - ends_.cut), 0.999L);
    }
    return beta;
  }

  /// Stochastic approximation on the log-odds of beta, from the heuristic, with its later iterates
  /// averaged. The variance's derivative is -E[estimate^2 * score].
  Real learn() {
    constexpr int kRounds = 30;
    const Real start = heuristic();
    if (start == 0) return 0;
    Real log_odds = std::log(start / (1 - start));
    Real later_sum = 0;
    for (int round = 0; round < 2 * kRounds; ++round) {
      const Real beta = 1 / (1 + std::exp(-log_odds));
      const std::vector<Walk> walks = sample(beta);
      Real mean = 0;
      for (const Walk& walk : walks) mean += walk.estimate / walks_per_round_;
      Real variance = 0;
      Real descent = 0;
      for (const Walk& walk : walks) {
        const Real ratio = walk.estimate / mean;
        variance += (ratio - 1) * (ratio - 1);
        // Scores have mean zero, and so has score * estimate: taking both out removes noise.
        descent += (ratio - 1) * (ratio - 1) * walk.score;
      }
      const Real step =
          variance > 0 ? (1 - beta) * descent / variance / std::pow(round + 2.0, 0.6) : 0;
      log_odds = std::min<Real>(log_odds + std::clamp<Real>(step, -0.5, 0.5), 20);
      if (round >= kRounds) later_sum += log_odds;
    }
    return 1 / (1 + std::exp(-later_sum / kRounds));
  }

 private:
  std::vector<Walk> sample(Real beta) {
    std::vector<Walk> walks(walks_per_round_);
    std::vector<std::optional<Walker>> walkers(context_.threads);
    parallel_for(context_, walks.size(), [&](size_t index, int thread) {
      Walker& walker =
          walkers[thread] ? *walkers[thread] : walkers[thread].emplace(model_, elements_, beta);
      walker.reset();
      Stream stream(context_.key().at(walked_ + index));
      Walk& walk = walks[index];
      while (const std::optional<Choice> choice = walker.next_choice()) {
        const int down =
            choice->probability[0] == 0 || fine_uniform(stream) < choice->probability[1] ? 1 : 0;
        walk.estimate *= choice->likelihood_ratio[down];
        walk.score += choice->score[down];
        walker.decide(choice->element, down != 0);
      }
    });
    walked_ += walks.size();
    return walks;
  }

  const Model& model_;
  const Elements& elements_;
  Context context_;
  Approximation ends_;
  int walks_per_round_;
  uint64_t walked_ = 0;
};

}  // namespace

Real choose_beta(const Model& model, const Elements& elements, const Context& context) {
  const std::string& alpha = context.options.alpha;
  if (alpha == "heuristic") return AlphaPilot(model, elements, context).heuristic();
  if (alpha == "learn") return AlphaPilot(model, elements, context).learn();
  const std::optional<Decimal> given = parse_decimal(alpha, '.');
  if (!given || !given->is_probability())
    throw InputError("--alpha must be heuristic, learn, or a number from 0 to 1");
  return given->complement();
}

}  // namespace rarenet

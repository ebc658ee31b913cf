#include "host/criteria/likely_cuts.hpp"

#include "host/base/fingerprint.hpp"

namespace rarenet {
namespace {

constexpr size_t kMostLiterals = 1'500'000;
constexpr double kLeastWorkToAsk = 1e7;
constexpr int kMostDepth = 4000;
constexpr auto kShortestStride = static_cast<Weight>(0.5 * kWeightPerNat);

}  // namespace

LikelyCuts::LikelyCuts(const Model& model, Cancellation& cancellation)
    : model_(model), stride_(kShortestStride), cancellation_(cancellation) {
  weights_.reserve(model.shocks.size());
  for (const Shock& shock : model.shocks) weights_.push_back(weight_of(shock.q));
}

bool LikelyCuts::next_level(Weight deepest, double most_work) {
  const double before = work();
  limit_ = std::min(std::max(least_unlisted(), limit_) + stride_, deepest);
  if (!run_round(most_work)) {
    limit_ = 0;
    stride_ = kShortestStride;
    return false;
  }
  // Each level repeats the last, which costs little if the work about triples.
  const double round = work() - before;
  stride_ = round < 2 * last_round_ ? 2 * stride_ : std::max(stride_ / 2, kShortestStride);
  stride_ = std::min(stride_, 16 * kShortestStride + limit_ / 8);
  last_round_ = round;
  return true;
}

void LikelyCuts::deepen(Scaled goal, double most_work) {
  const Weight deepest =
      goal.is_zero() ? kDeepest : static_cast<Weight>(-goal.ln() * kWeightPerNat);
  while (least_unlisted() < deepest && next_level(deepest, most_work)) {
  }
}

void LikelyCuts::deepen_while(const std::function<bool()>& is_worthwhile) {
  double asked_at = work();
  is_worthwhile_ = [&] {
    asked_at = work();
    return is_worthwhile();
  };
  while (least_unlisted() < kDeepest && next_level(kDeepest, 1.5 * asked_at + kLeastWorkToAsk)) {
    if (work() > 1.1 * asked_at + kLeastWorkToAsk / 4 && !is_worthwhile_()) break;
  }
  is_worthwhile_ = {};
}

void LikelyCuts::account_for_step() {
  own_work_ += 20;
  check_work();
  if (literals_ >= kMostLiterals || ++depth_ > kMostDepth) throw OutOfWork();
}

void LikelyCuts::check_work() {
  if (work() > most_work_ && is_worthwhile_ && is_worthwhile_())
    most_work_ = 1.5 * work() + kLeastWorkToAsk;
  if (work() > most_work_) throw OutOfWork();
  if (work() > next_poll_) {
    next_poll_ = work() + 1e5;
    cancellation_.check();
  }
}

void LikelyCuts::add(CutEvent event) {
  if (event.probability == 0) return;
  Fingerprint hash;
  Weight weight = 0;
  for (int clause = 0; clause < event.clauses.size(); ++clause) {
    weight += weights_[event.clauses[clause][0]];
    for (const ShockId shock : event.clauses[clause]) hash.add(uint64_t(clause) << 32 | shock);
  }
  if (!known_.insert(hash.value()).second) return;
  lightest_ = std::min(lightest_, weight);
  literals_ += event.clauses.items.size();
  total_ += event.probability;
  events_.push_back(std::move(event));
}

}  // namespace rarenet

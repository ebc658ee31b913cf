#include "host/criteria/flow/shortfall_search.hpp"

#include "host/model/flow_model.hpp"

namespace rarenet {

ShortfallSearch::ShortfallSearch(const Model& model, Cancellation& cancellation)
    : LikelyCuts(model, cancellation),
      flow_(model, weights_, [this] { check_work(); }),
      least_weight_(std::ranges::min(weights_)),
      most_weight_(std::ranges::max(weights_)),
      unlisted_(least_weight_) {}

void ShortfallSearch::find_likeliest(double most_work) {
  only_lightest_ = true;
  while (was_cut_short() && unlisted_ < kDeepest &&
         next_level(std::min(kDeepest, lightest_ - kTiedWeight), most_work)) {
  }
  only_lightest_ = false;
  limit_ = 0;
}

bool ShortfallSearch::run_round(double most_work) {
  most_work_ = most_work;
  depth_ = 0;
  const ThreatenedFlow::Point start = flow_.point();
  try {
    explore(0, ThreatenedFlow::kAnyRatio);
  } catch (const OutOfWork&) {
    flow_.return_to(start);
    chosen_.clear();
    return false;
  }
  // A heavier cut has at least so many members.
  const Weight members = limit_ / most_weight_ + 1;
  unlisted_ = members > model_.shock_count()
                  ? kEndlessWeight
                  : std::max({unlisted_, limit_ + 1, members * least_weight_});
  return true;
}

/// What whole shocks can use of a budget.
Weight ShortfallSearch::usable(Weight budget) const {
  const Weight members = std::max<Weight>(budget, 0) / least_weight_;
  return members > budget / most_weight_ ? budget : members * most_weight_;
}

/// True if the shocks chosen so far are a failure by themselves.
bool ShortfallSearch::explore(Weight paid, double ratio_limit) {
  account_for_step();
  const ThreatenedFlow::Point before = flow_.point();
  const bool is_down =
      !(usable(limit_ - paid) > 0 && flow_.raise_to(flow_.enough(), ratio_limit)) &&
      !flow_.raise_to(flow_.enough(), ThreatenedFlow::kAnyRatio);
  if (is_down) record();
  for (bool may_rise = true; !is_down && paid <= limit_;) {
    const Weight budget = usable(limit_ - paid);
    const double ratio = budget > 0 ? flow_.largest_ratio() : 0;
    ratio_limit = ratio > 0 ? std::min(ratio_limit, ratio) : ThreatenedFlow::kAnyRatio;
    const Amount safe =
        flow_.enough() +
        static_cast<Amount>(std::min(
            flow_.certain_loss() + ratio * static_cast<double>(budget) * (1 + 1e-12), 0x1p53));
    if (flow_.value() >= safe && safe < Amount{1} << 53) break;
    account_for_step();
    --depth_;
    if (may_rise && flow_.value() < safe) {
      may_rise = flow_.raise_to(safe, ratio_limit);
      continue;
    }
    const int arc = flow_.most_threatened();
    try_lowering(arc, paid, ratio_limit);
    may_rise = may_rise || flow_.room(arc, ratio_limit) <= 0;
    flow_.exempt(arc);
  }
  flow_.return_to(before);
  --depth_;
  return is_down;
}

/// Searches the cuts that the arc crosses while a shock lowers it.
void ShortfallSearch::try_lowering(int arc, Weight paid, double ratio_limit) {
  if (!flow_.can_cross(arc)) return;
  const Range<Threat> threats = flow_.threats_to(arc / 2);
  const auto is_paid = [&](const Threat& threat) { return flow_.is_paid(threat); };
  const Threat* const free = std::ranges::find_if(threats, is_paid);
  bool own_suffices = false;  // Then the link's lower levels are in an event already.
  for (const Threat& threat : free == threats.end() ? threats : Range<Threat>{free, free + 1}) {
    const Weight price = is_paid(threat) ? 0 : weights_[threat.shock];
    if (paid + price > limit_ || (own_suffices && threat.shared < 0)) continue;
    const ThreatenedFlow::Point before = flow_.point();
    if (price > 0) chosen_.push_back(threat.shock);
    flow_.lower(arc, threat);
    const bool suffices = explore(paid + price, ratio_limit);
    own_suffices = own_suffices || (suffices && threat.shared < 0);
    if (price > 0) chosen_.pop_back();
    flow_.return_to(before);
  }
}

/// Any of a link's own shocks that leaves as little would do as well.
void ShortfallSearch::record() {
  std::vector<std::vector<ShockId>> clauses;
  for (const ShockId shock : chosen_) {
    const Range<LinkId> links = model_.links_of[shock];
    clauses.push_back(links.size() > 1 ? std::vector{shock} : own_shocks(model_, links[0]));
    std::erase_if(clauses.back(),
                  [&](ShockId other) { return model_.leaves[other] > model_.leaves[shock]; });
  }
  own_work_ += 30.0 * count_of(clauses);
  add(CutEvent::of(model_, std::move(clauses)));
  if (!only_lightest_) return;
  limit_ = std::min(limit_, lightest_ - kTiedWeight);
  if (!was_cut_short()) throw OutOfWork();
}

}  // namespace rarenet

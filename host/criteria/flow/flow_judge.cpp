#include "host/criteria/flow/flow_judge.hpp"

#include "host/model/flow_model.hpp"
#include "host/model/max_flow.hpp"

namespace rarenet {

void FlowJudge::apply(ShockId shock) {
  const auto place_of = [&](ShockId cap) {
    return std::ranges::lower_bound(blocked_, cap, {}, &Blocked::shock);
  };
  for (const LinkId link : model_.links_of[shock]) {
    const Cap cap = cap_of(model_, link, [&](ShockId other) { return present_[other] != 0; });
    const ShockId before = std::exchange(caps_[link], cap.shock);
    work_ += 30;
    if (before == cap.shock) continue;
    if (cut_capacity_ && crosses_kept_cut(link)) {
      *cut_capacity_ += cap.limit - flow_->limit(link);
      if (before >= 0)
        blocked_.erase(std::ranges::find(place_of(before), blocked_.end(), link, &Blocked::link));
      if (cap.shock >= 0) blocked_.insert(place_of(cap.shock), {cap.shock, link});
      work_ += 40;
    }
    flow_->set_limit(net_, link, cap.limit);
  }
  if (cut_capacity_ > kUnlimited) cut_capacity_.reset();
}

/// Brings the flow's limits up to date with the flags.
void FlowJudge::apply_changes() {
  // Detours pile up, and a flow that is spread over every link is disturbed by every shock.
  constexpr unsigned kQuestionsPerFlow = 1024;
  constexpr unsigned kQuestionsPerPoll = 32;
  if (questions_ % kQuestionsPerPoll == 0 && cancellation_ != nullptr) cancellation_->check();
  if (questions_++ % kQuestionsPerFlow == 0) {
    flow_->reset(net_);
    std::ranges::fill(applied_, 0);
    std::ranges::fill(caps_, -1);
    cut_capacity_.reset();
  }
  work_ += 50 + model_.shocks / 10;
  lifted_.clear();
  for (ShockId first = 0; first < model_.shocks; first += kStride) {
    uint64_t now = 0;
    uint64_t before = 0;
    std::memcpy(&now, &present_[first], kStride);
    std::memcpy(&before, &applied_[first], kStride);
    for (uint64_t changed = now ^ before; changed != 0; changed &= changed - 1) {
      const ShockId shock = first + lowest_bit(changed) / 8;
      applied_[shock] = present_[shock];
      present_[shock] != 0 ? apply(shock) : lifted_.push_back(shock);
    }
  }
  // Last, so that the deficits beside them are served first.
  for (const ShockId shock : lifted_) apply(shock);
}

int64_t FlowJudge::finish_task() {
  questions_ = 0;
  const int64_t all = work_ + 8 * flow_->looks();
  return all - std::exchange(work_reported_, all);
}

void FlowJudge::keep_cut() {
  for (const NodeId node : cut_off_) is_cut_off_[node] = 0;
  cut_off_.assign(1, 1);
  for (int index = 0; index < flow_->cut_off_count(); ++index)
    cut_off_.push_back(flow_->cut_off(index));
  for (const NodeId node : cut_off_) is_cut_off_[node] = 1;
  cut_capacity_ = flow_->delivered();
  blocked_.clear();
  const uint8_t* const flags = present_.data();
  const auto next_from = [&](const uint8_t* flag) {
    return static_cast<const uint8_t*>(std::memchr(flag, 1, flags + present_.size() - flag));
  };
  for (const uint8_t* flag = next_from(flags); flag != nullptr; flag = next_from(flag + 1)) {
    const auto shock = static_cast<ShockId>(flag - flags);
    for (const LinkId link : model_.links_of[shock]) {
      work_ += 8;
      if (crosses_kept_cut(link) && caps_[link] == shock) blocked_.push_back({shock, link});
    }
  }
}

bool FlowJudge::is_short() {
  apply_changes();
  if (cut_capacity_ && cut_capacity_ < model_.flow.demand) return true;
  if (flow_->delivers(net_, model_.flow.demand, CancelPoll(cancellation_))) return false;
  keep_cut();
  return true;
}

bool FlowJudge::is_down(Boundary& cut) {
  if (!is_short()) return false;
  cut = blocked_;
  return true;
}

// A component that is needed lowers every cut that is too small, so one such cut has all
// candidates.
const std::vector<ShockId>& FlowPivots::pivots(const uint8_t* present) {
  std::copy_n(present, whole_.shock_count(), present_.begin());
  is_down(cut_);
  pivots_.clear();
  for (const Blocked& entry : cut_) pivots_.push_back(leading_shock(whole_, entry.shock));
  pivots_.erase(std::unique(pivots_.begin(), pivots_.end()), pivots_.end());
  std::erase_if(pivots_, [&](ShockId leading) {
    const Range<ShockId> around = whole_.shocks_of[whole_.links_of[leading][0]];
    for (const ShockId shock : around) {
      if (leading_shock(whole_, shock) == leading) present_[shock] = 0;
    }
    const bool is_spare = is_short();
    for (const ShockId shock : around) present_[shock] = present[shock];
    return is_spare;
  });
  return pivots_;
}

}  // namespace rarenet

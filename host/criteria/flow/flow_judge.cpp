#include "host/criteria/flow/flow_judge.hpp"

#include "host/model/flow_model.hpp"

namespace rarenet {

bool FlowJudge::is_down(Boundary& cut) {
  // Detours pile up, and a flow that is spread over every link is threatened by every shock.
  constexpr unsigned kQuestionsPerFlow = 64;
  if (questions_++ % kQuestionsPerFlow == 0) flow_->reset(model_);
  for (const LinkId link : struck_) flow_->limit[link] = model_.flow.capacity[link];
  struck_.clear();
  const uint8_t* const flags = present_.data();
  const auto next_after = [&](const uint8_t* flag) {
    return static_cast<const uint8_t*>(std::memchr(flag, 1, flags + present_.size() - flag));
  };
  for (const uint8_t* flag = next_after(flags); flag != nullptr; flag = next_after(flag + 1)) {
    for (const LinkId link : model_.links_of[static_cast<ShockId>(flag - flags)]) {
      flow_->limit[link] = std::min(flow_->limit[link], model_.flow.leaves[flag - flags]);
      struck_.push_back(link);
    }
  }
  if (std::ranges::all_of(struck_, [&](LinkId link) { return flow_->drain(model_, link); }))
    return false;
  cut.clear();
  flow_->for_each_exit(model_, [&](LinkId link, NodeId from) {
    if (flow_->limit[link] == model_.flow.capacity[link] ||
        (model_.flow.one_way[link] != 0 && model_.ends[link].a != from))
      return;
    cut.push_back(
        {cap_of(model_, link, [&](ShockId shock) { return flags[shock] != 0; }).shock, link});
  });
  std::ranges::sort(cut, {}, &Blocked::shock);
  return true;
}

// A component that is needed lowers every cut that is too small, so one such cut has all
// candidates.
const std::vector<ShockId>& FlowPivots::pivots(const uint8_t* present) {
  std::copy_n(present, whole_.shock_count(), present_.begin());
  Boundary cut;
  is_down(cut);
  pivots_.clear();
  for (const Blocked& entry : cut) pivots_.push_back(leading_shock(whole_, entry.shock));
  pivots_.erase(std::unique(pivots_.begin(), pivots_.end()), pivots_.end());
  std::erase_if(pivots_, [&](ShockId leading) {
    const Range<ShockId> around = whole_.shocks_of[whole_.links_of[leading][0]];
    for (const ShockId shock : around) {
      if (leading_shock(whole_, shock) == leading) present_[shock] = 0;
    }
    const bool is_spare = is_down(cut);
    for (const ShockId shock : around) present_[shock] = present[shock];
    return is_spare;
  });
  return pivots_;
}

}  // namespace rarenet

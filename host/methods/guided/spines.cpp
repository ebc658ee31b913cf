#include "host/methods/guided/spines.hpp"

#include <algorithm>

#include "host/base/stream.hpp"

namespace rarenet {
namespace {

constexpr size_t kCacheBytes = 48 << 20;  // For all threads together.
constexpr double kLeastCachedReach = 1e-5;

}  // namespace

SpineSampler::SpineSampler(const Model& model, const Elements& elements, Real beta,
                           const Context& context)
    : context_(context),
      decisions_per_check_(model.link_count() > 5000 ? 1 : 256),
      walker_(model, elements, beta),
      spines_(1),
      most_spines_(kCacheBytes / context.threads /
                   (sizeof(Spine) + sizeof(Step) * elements.list.size())) {}

void SpineSampler::follow(const Spine& spine, size_t end) {
  for (; followed_ < end; ++followed_) {
    if (++decisions_ % decisions_per_check_ == 0) context_.cancellation.check();
    walker_.decide(spine.steps[followed_].element, spine.steps[followed_].down);
  }
}

/// Adds steps until the spine is complete or has passed `hazard`.
void SpineSampler::extend(Spine& spine, double hazard) {
  double passed = spine.steps.empty() ? 0 : spine.steps.back().hazard;
  if (spine.complete || passed > hazard) return;
  if (!std::exchange(walking_, true)) walker_.reset();
  for (const Stretch& stretch : behind_) {
    follow(*stretch.spine, stretch.left_at);
    const Step& step = stretch.spine->steps[stretch.left_at];
    walker_.decide(step.element, !step.down);
    followed_ = 0;
  }
  behind_.clear();
  while (passed <= hazard) {
    follow(spine, spine.steps.size());
    const std::optional<Choice> choice = walker_.next_choice();
    spine.complete = !choice;
    if (!choice) break;
    const int down = choice->probability[1] > choice->probability[0] ? 1 : 0;
    passed -= std::log1p(-choice->probability[1 - down]);
    spine.steps.push_back({spine.weight * choice->likelihood_ratio[1 - down], passed, -1,
                           choice->element, down != 0});
    spine.weight *= choice->likelihood_ratio[down];
  }
  if (spine.complete && &spine != &passing_) spine.steps.shrink_to_fit();
}

SpineSampler::Spine& SpineSampler::branch(Spine& spine, size_t step) {
  Step& left = spine.steps[step];
  if (&spine == &passing_) {
    // It was extended just now, so the walker stands at its last step, which is this one.
    walker_.decide(left.element, !left.down);
    followed_ = 0;
  } else {
    behind_.push_back({&spine, step});
    if (left.other_way >= 0) return spines_[left.other_way];
    const double reach = spine.reach * (std::exp(step == 0 ? 0 : -spine.steps[step - 1].hazard) -
                                        std::exp(-left.hazard));
    if (reach > kLeastCachedReach && spines_.size() < most_spines_) {
      left.other_way = count_of(spines_);
      return spines_.emplace_back(Spine{reach});
    }
  }
  passing_.steps.clear();
  passing_.weight = 1;
  passing_.complete = false;
  return passing_;
}

Scaled SpineSampler::replicate(uint64_t number) {
  Stream stream(context_.key().at(number));
  behind_.clear();
  walking_ = false;
  followed_ = 0;
  Real weight = 1;
  for (Spine* spine = &spines_.front();;) {
    const double hazard = -std::log(fine_uniform(stream));
    extend(*spine, hazard);
    const auto step = std::ranges::upper_bound(spine->steps, hazard, {}, &Step::hazard);
    if (step == spine->steps.end()) return to_scaled(weight * spine->weight);
    weight *= step->weight_if_left;
    spine = &branch(*spine, step - spine->steps.begin());
  }
}

}  // namespace rarenet

#include "host/methods/splitting/hit_and_run.hpp"

#include <algorithm>

namespace rarenet {

template <class Criterion>
void HitAndRunMover<Criterion>::draw_normals(std::vector<float>& values, int count) {
  const int padded = (count + kCpuLanes - 1) / kCpuLanes * kCpuLanes;
  values.resize(padded);
  fill_normals(random_.words(2 * padded), values.data(), padded);
  values.resize(count);
}

template <class Criterion>
bool HitAndRunMover<Criterion>::fails(const Level& level, const std::vector<float>& point,
                                      Boundary& cut) {
  const auto is_present = [&](ShockId shock) {
    return point[shock] < level.rules[terrain_.class_of[shock]].quantile;
  };
  if (!cut.empty() && std::ranges::all_of(cut, is_present, &Blocked::shock)) return true;
  present_.resize(point.size());
  size_t count = 0;
  for (ShockId shock = 0; shock < count_of(point); ++shock) {
    present_[count] = shock;
    count += static_cast<size_t>(is_present(shock));
  }
  return judge_.is_down_with({present_.data(), count}, level.trees_help, cut);
}

template <class Criterion>
bool HitAndRunMover<Criterion>::start(const Level& level, Chain& chain) {
  draw_normals(chain.point, terrain_.model.shock_count());
  chain.cut.clear();
  return fails(level, chain.point, chain.cut);
}

template <class Criterion>
void HitAndRunMover<Criterion>::move(const Level& level, Chain& chain) {
  const int shocks = terrain_.model.shock_count();
  proposal_.resize(shocks);
  for (int step = 0; step < kHitAndRunSteps; ++step) {
    draw_normals(direction_, shocks + 1);  // The last sets the length.
    float norm = 0;
    float along = 0;
#pragma omp simd reduction(+ : norm, along)
    for (ShockId shock = 0; shock < shocks; ++shock) {
      norm += direction_[shock] * direction_[shock];
      along += direction_[shock] * chain.point[shock];
    }
    // Along a unit direction d, the step is normal with mean -point . d and variance 1.
    const float length = (direction_[shocks] * std::sqrt(norm) - along) / norm;
    for (ShockId shock = 0; shock < shocks; ++shock)
      proposal_[shock] = chain.point[shock] + length * direction_[shock];
    if (fails(level, proposal_, chain.cut)) chain.point.swap(proposal_);
  }
}

template <class Criterion>
bool HitAndRunMover<Criterion>::promote(const Level& /*level*/, const Level& next,
                                        const Chain& chain, Chain& child) {
  child = chain;
  return fails(next, child.point, child.cut);
}

#define RARENET_INSTANTIATE(Criterion) template class HitAndRunMover<Criterion>;
RARENET_FOR_EACH_CRITERION(RARENET_INSTANTIATE)
#undef RARENET_INSTANTIATE

}  // namespace rarenet

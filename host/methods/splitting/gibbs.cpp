#include "host/methods/splitting/gibbs.hpp"

#include <algorithm>

namespace rarenet {
namespace {

/// The first position from `start` on whose shock is not below `shock`. It is usually near.
size_t position_from(size_t start, std::span<const ShockId> shocks, ShockId shock) {
  constexpr size_t kStride = 16;
  while (start + kStride < shocks.size() && shocks[start + kStride] < shock) start += kStride;
  while (start < shocks.size() && shocks[start] < shock) ++start;
  return start;
}

}  // namespace

template <class Criterion>
GibbsMover<Criterion>::GibbsMover(const Terrain& terrain)
    : terrain_(terrain),
      judge_(terrain),
      every_shock_(indices(terrain.model.shock_count())),
      drawn_(every_shock_.size() + kCpuLanes + 1) {}

/// Puts in `drawn_` each shock for which a fresh word is below its threshold, and returns the end.
template <class Criterion>
ShockId* GibbsMover<Criterion>::select(std::span<const ShockId> shocks, const Level& level,
                                       uint32_t LevelRule::* threshold) {
  const int* const class_of = terrain_.class_of.data();
  const LevelRule* const rules = level.rules.data();
  const uint32_t* words = random_.words(count_of(shocks));
  ShockId* end = drawn_.data();
  // Long runs of one class go by vector instructions.
  while (shocks.size() >= kCpuLanes && class_of[shocks[0]] == class_of[shocks[kCpuLanes - 1]]) {
    const int own = class_of[shocks[0]];
    const auto run = own == class_of[shocks.back()]
                         ? std::ssize(shocks)
                         : std::ranges::partition_point(shocks, [&](ShockId shock) {
                             return class_of[shock] == own;
                           }) - shocks.begin();
    end = keep_below(words, rules[own].*threshold, shocks.data(), static_cast<int>(run), end);
    words += run;
    shocks = shocks.subspan(run);
  }
  for (const ShockId shock : shocks) {
    *end = shock;
    end += static_cast<int>(*words++ < rules[class_of[shock]].*threshold);
  }
  return end;
}

template <class Criterion>
std::span<const ShockId> GibbsMover<Criterion>::draw(const Level& level) {
  const int shocks = terrain_.model.shock_count();
  const int* const class_of = terrain_.class_of.data();
  const LevelRule* const rules = level.rules.data();
  const int dense = level.first_sparse;
  ShockId* end = dense > 0
                     ? select(std::span(every_shock_).first(dense), level, &LevelRule::present)
                     : drawn_.data();
  // No later shock is more probable than the next one, so jump at its rate and thin on landing.
  for (ShockId shock = dense; shock < shocks; ++shock) {
    const LevelRule& from = rules[class_of[shock]];
    const float gap = random_.next_exponential() * from.mean_gap;
    if (gap >= static_cast<float>(shocks - shock)) break;
    shock += static_cast<int>(gap);
    const LevelRule& landed = rules[class_of[shock]];
    *end = shock;
    end += static_cast<int>(&landed == &from ||
                            (uint64_t{random_.next()} * from.present) >> 32 < landed.present);
  }
  *end = shocks;
  return {drawn_.data(), end};
}

template <class Criterion>
bool GibbsMover<Criterion>::start(const Level& level, Chain& chain) {
  const std::span<const ShockId> drawn = draw(level);
  chain.shocks.assign(drawn.begin(), drawn.end());
  chain.is_minimal = false;
  return terrain_.all_paths ? terrain_.all_paths->all_hit(drawn)
                            : judge_.is_down_with(drawn, level.trees_help, chain.cut);
}

template <class Criterion>
void GibbsMover<Criterion>::adopt(const ShockList& shocks, Chain& chain) {
  chain.shocks = shocks;
  chain.is_minimal = false;
  judge_.is_down_with(shocks, false, chain.cut);
}

template <class Criterion>
void GibbsMover<Criterion>::prepare_tree_tests(const ShockList& old) {
  if (hit_from_.size() <= old.size()) hit_from_.resize(2 * old.size());
  TreeSet hit = hit_from_[old.size()] = terrain_.absent_trees;
  for (size_t i = old.size(); i-- > 0;) hit_from_[i] = hit |= terrain_.trees_hit[old[i]];
}

template <class Criterion>
void GibbsMover<Criterion>::move(const Level& level, Chain& chain) {
  const std::span<const ShockId> drawn = draw(level);
  // At deep levels, most sweeps draw nothing and find a chain with nothing to spare.
  if (std::exchange(chain.is_minimal, drawn.empty()) && drawn.empty()) return;
  if (terrain_.all_paths) return terrain_.all_paths->sweep(drawn, chain.shocks, table_scratch_);
  sweep_by_search(level, drawn, chain);
}

// When the sweep is at shock j, the state is the new draws before j, the shocks that had to stay,
// and the old chain after j. Only taking away a shock of the cut can bring the network up, so the
// sweep stops only at those.
template <class Criterion>
void GibbsMover<Criterion>::sweep_by_search(const Level& level, std::span<const ShockId> drawn,
                                            Chain& chain) {
  const ShockList& old = chain.shocks;
  if (level.trees_help) prepare_tree_tests(old);
  TreeSet hit_before;
  needed_.clear();
  size_t drawn_passed = 0;
  size_t old_passed = 0;
  // The judge's flags are brought up to date only for a search.
  bool flagged = false;
  size_t drawn_flagged = 0;
  size_t needed_flagged = 0;
  size_t old_cleared = 0;
  for (size_t next = 0; next < chain.cut.size();) {
    const size_t entry = next;
    const ShockId shock = chain.cut[entry].shock;
    while (next < chain.cut.size() && chain.cut[next].shock == shock) ++next;
    if (level.trees_help) {
      for (; drawn_[drawn_passed] < shock; ++drawn_passed)
        hit_before |= terrain_.trees_hit[drawn_[drawn_passed]];
    } else {
      drawn_passed = position_from(drawn_passed, drawn, shock);
    }
    if (drawn_[drawn_passed] == shock) continue;
    old_passed = position_from(old_passed, old, shock) + 1;
    if (!level.trees_help || (hit_before | hit_from_[old_passed]).is_full()) {
      if (!std::exchange(flagged, true)) {
        old_cleared = old_passed;
        judge_.set_present(std::span(old).subspan(old_passed), 1);
      }
      judge_.set_present(std::span(old).subspan(old_cleared, old_passed - old_cleared), 0);
      judge_.set_present(drawn.subspan(drawn_flagged, drawn_passed - drawn_flagged), 1);
      judge_.set_present(std::span(needed_).subspan(needed_flagged), 1);
      old_cleared = old_passed;
      drawn_flagged = drawn_passed;
      needed_flagged = needed_.size();
      const bool survives = judge_.is_down_without(shock, entry, chain.cut);
      next = std::ranges::upper_bound(chain.cut, shock, {}, &Blocked::shock) - chain.cut.begin();
      if (survives) continue;
    }
    needed_.push_back(shock);
    hit_before |= terrain_.trees_hit[shock];
  }
  if (flagged) judge_.set_present(std::span(old).subspan(old_cleared), 0);
  chain.shocks.resize(drawn.size() + needed_.size());
  auto out = chain.shocks.begin();
  size_t copied = 0;
  for (const ShockId shock : needed_) {
    const size_t before = std::exchange(copied, position_from(copied, drawn, shock));
    out = std::ranges::copy(drawn.subspan(before, copied - before), out).out;
    *out++ = shock;
  }
  std::ranges::copy(drawn.subspan(copied), out);
  if (flagged) judge_.clear(chain.shocks);
}

template <class Criterion>
bool GibbsMover<Criterion>::promote(const Level& level, const Level& next, const Chain& chain,
                                    Chain& child) {
  const std::span<const ShockId> kept(drawn_.data(), select(chain.shocks, level, &LevelRule::kept));
  if (kept.size() == chain.shocks.size()) {
    child = chain;
    return true;
  }
  if (chain.is_minimal) return false;
  child.is_minimal = false;
  bool fails = false;
  if (terrain_.all_paths) {
    fails = terrain_.all_paths->all_hit(kept);
  } else if (!next.trees_help || !terrain_.miss_a_tree(kept)) {
    child.cut = chain.cut;
    judge_.set_present(kept, 1);
    fails = judge_.is_still_down(child.cut);
    judge_.clear(kept);
  }
  if (fails) child.shocks.assign(kept.begin(), kept.end());
  return fails;
}

#define RARENET_INSTANTIATE(Criterion) template class GibbsMover<Criterion>;
RARENET_FOR_EACH_CRITERION(RARENET_INSTANTIATE)
#undef RARENET_INSTANTIATE

}  // namespace rarenet

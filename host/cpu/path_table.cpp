#include "host/cpu/path_table.hpp"

#include "host/cpu/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "host/cpu/path_table.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rarenet::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// A set of paths, held in registers.
template <int Lines>
struct Paths {
  static constexpr hn::ScalableTag<uint64_t> kTag{};
  static constexpr size_t kLanes = hn::MaxLanes(kTag);
  static constexpr size_t kVectors = size_t{8} * Lines / kLanes;

  hn::Vec<hn::ScalableTag<uint64_t>> bits[kVectors];

  static HWY_INLINE auto load(const PathTable::Line* row, size_t vector) {
    return hn::Load(kTag, reinterpret_cast<const uint64_t*>(row) + vector * kLanes);
  }

  HWY_INLINE explicit Paths(const PathTable::Line* row) {
    for (size_t v = 0; v < kVectors; ++v) bits[v] = load(row, v);
  }
  HWY_INLINE void add(const PathTable::Line* row) {
    for (size_t v = 0; v < kVectors; ++v) bits[v] = hn::Or(bits[v], load(row, v));
  }
  HWY_INLINE void add_if(int wanted, const PathTable::Line* row) {
    const auto mask = hn::Set(kTag, uint64_t{0} - wanted);
    for (size_t v = 0; v < kVectors; ++v) bits[v] = hn::OrAnd(bits[v], load(row, v), mask);
  }
  HWY_INLINE void store(PathTable::Line* row) const {
    for (size_t v = 0; v < kVectors; ++v)
      hn::Store(bits[v], kTag, reinterpret_cast<uint64_t*>(row) + v * kLanes);
  }
  HWY_INLINE bool is_full_with(const PathTable::Line* row) const {
    const auto ones = hn::Set(kTag, ~uint64_t{0});
    auto all = ones;
    for (size_t v = 0; v < kVectors; ++v) all = hn::And(all, hn::Or(bits[v], load(row, v)));
    return hn::AllTrue(kTag, hn::Eq(all, ones));
  }
};

template <int Lines>
bool all_hit_in(const PathTable& table, std::span<const ShockId> shocks) {
  Paths<Lines> hit(table.row(table.no_shock()));
  for (const ShockId shock : shocks) hit.add(table.row(shock));
  return hit.is_full_with(table.row(table.no_shock()));
}

/// Each of `merged` is a shock times 4, plus 2 if it is in the old chain, plus 1 if it was drawn.
/// Those that are in the new chain are written over the start of it, and their number returned.
template <int Lines>
int sweep_in(const PathTable& table, std::span<int> merged, PathTable::Line* hit_after) {
  const PathTable::Line* const rows = table.row(0);
  const PathTable::Line* const none = table.row(table.no_shock());
  // Only a shock that was not drawn needs its `hit_after`. The others share the next one's place,
  // which keeps the places in the cache with no branch.
  Paths<Lines> later(none);
  for (size_t i = merged.size(); i-- > 0;) {
    later.store(hit_after);
    hit_after += (~merged[i] & 1) * Lines;
    later.add_if(merged[i] >> 1 & 1, rows + (merged[i] >> 2) * Lines);
  }
  Paths<Lines> earlier(none);
  int kept = 0;
  for (const int entry : merged) {
    hit_after -= (~entry & 1) * Lines;
    const int stays = (entry & 1) | static_cast<int>(!earlier.is_full_with(hit_after));
    earlier.add_if(stays, rows + (entry >> 2) * Lines);
    merged[kept] = entry >> 2;
    kept += stays;
  }
  return kept;
}

bool all_hit_for_target(const PathTable& table, std::span<const ShockId> shocks) {
  static constexpr std::array kByLines{all_hit_in<1>, all_hit_in<2>, all_hit_in<3>, all_hit_in<4>,
                                       all_hit_in<5>, all_hit_in<6>, all_hit_in<7>, all_hit_in<8>};
  return kByLines[table.lines_per_row() - 1](table, shocks);
}

int sweep_for_target(const PathTable& table, std::span<int> merged, PathTable::Line* hit_after) {
  static constexpr std::array kByLines{sweep_in<1>, sweep_in<2>, sweep_in<3>, sweep_in<4>,
                                       sweep_in<5>, sweep_in<6>, sweep_in<7>, sweep_in<8>};
  return kByLines[table.lines_per_row() - 1](table, merged, hit_after);
}

}  // namespace rarenet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rarenet {

HWY_EXPORT(all_hit_for_target);
HWY_EXPORT(sweep_for_target);

PathTable::PathTable(const Lists<ShockId>& paths, int shocks)
    : shocks_(shocks),
      lines_per_row_((paths.size() + 511) / 512),
      lines_(static_cast<size_t>(shocks + 1) * lines_per_row_) {
  const std::vector<ShockId> every_row = indices(shocks + 1);
  for (int path = 0; path < 512 * lines_per_row_; ++path) {
    for (const ShockId shock :
         path < paths.size()
             ? paths[path]
             : Range<ShockId>{every_row.data(), every_row.data() + every_row.size()}) {
      lines_[shock * lines_per_row_ + path / 512].words[path % 512 / 64] |= bit_at(path % 64);
    }
  }
}

bool PathTable::all_hit(std::span<const ShockId> shocks) const {
  return HWY_DYNAMIC_DISPATCH(all_hit_for_target)(*this, shocks);
}

void PathTable::sweep(std::span<const ShockId> drawn, std::vector<ShockId>& chain,
                      Scratch& scratch) const {
  scratch.hit_after.resize(lines_.size());
  scratch.merged.resize(shocks_);
  chain.push_back(shocks_);
  size_t count = 0;
  for (const ShockId *old = chain.data(), *fresh = drawn.data();
       std::min(*old, *fresh) < shocks_;) {
    const int is_old = static_cast<int>(*old <= *fresh);
    const int is_drawn = static_cast<int>(*fresh <= *old);
    scratch.merged[count++] = 4 * std::min(*old, *fresh) + 2 * is_old + is_drawn;
    old += is_old;
    fresh += is_drawn;
  }
  const int kept = HWY_DYNAMIC_DISPATCH(sweep_for_target)(*this, {scratch.merged.data(), count},
                                                          scratch.hit_after.data());
  chain.assign(scratch.merged.begin(), scratch.merged.begin() + kept);
}

}  // namespace rarenet
#endif

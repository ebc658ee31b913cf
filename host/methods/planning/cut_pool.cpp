#include "host/methods/planning/cut_pool.hpp"

namespace rarenet {
namespace {

/// By cut: -ln of a lower limit on the chance that no rarer cut's members have all failed, given
/// that its own have. By Harris's inequality that is at least the product over those cuts, and
/// purchases only raise it.
std::vector<double> overlaps(const Levers& levers, const std::vector<PoolCut>& cuts) {
  constexpr double kMostVisits = 3e7;
  constexpr double kLeftOut = 1e4;
  std::map<PoolCut::Member, int> numbers;
  std::vector<double> rates;
  Lists<int> members_of;
  std::vector<double> weights;
  for (const PoolCut& cut : cuts) {
    weights.push_back(0);
    for (const PoolCut::Member& member : cut.members) {
      const auto [place, is_new] = numbers.emplace(member, count_of(rates));
      if (is_new)
        rates.push_back(static_cast<double>(member.state_weight > 0
                                                ? member.state_weight
                                                : levers.own_weights[member.lever]) /
                        kWeightPerNat);
      members_of.items.push_back(place->second);
      weights.back() += rates[place->second];
    }
    members_of.close();
  }
  const auto absence = [&](double weight) {
    return weight < 1e-9 ? kLeftOut : -std::log1p(-std::exp(-weight));
  };
  const Lists<int> cuts_with = transposed(members_of, count_of(rates));
  std::vector<int> order = indices(count_of(cuts));
  std::ranges::stable_sort(order, {}, [&](int cut) { return weights[cut]; });
  std::vector<int> ranks(cuts.size());
  std::vector<double> absences(cuts.size());
  std::vector<double> overlap(cuts.size() +
                              1);  // To begin with by rank, as if none shared a member.
  for (int rank = count_of(cuts); rank-- > 0;) {
    ranks[order[rank]] = rank;
    absences[order[rank]] = absence(weights[order[rank]]);
    overlap[rank] = overlap[rank + 1] + absences[order[rank]];
  }
  std::vector<double> found(cuts.size(), kLeftOut);
  std::vector<double> shared(cuts.size());
  std::vector<int> met;
  double visits = 0;
  for (int rank = 0; rank < count_of(cuts) && visits < kMostVisits; ++rank) {
    const int cut = order[rank];
    for (const int member : members_of[cut]) {
      visits += cuts_with[member].size();
      for (const int other : cuts_with[member]) {
        if (ranks[other] <= rank) continue;
        if (shared[other] == 0) met.push_back(other);
        shared[other] += rates[member];
      }
    }
    found[cut] = overlap[rank + 1];
    for (const int other : met) {
      const double rest = weights[other] - std::exchange(shared[other], 0);
      // The pieces that one set of failures puts out do not overlap.
      found[cut] +=
          (cuts[other].members == cuts[cut].members ? 0 : absence(rest)) - absences[other];
    }
    met.clear();
  }
  return found;
}

}  // namespace

bool CutPool::add(const PoolCut& cut) {
  const auto [place, is_new] = places_.emplace(std::pair(cut.members, cut.piece), cuts_.size());
  if (is_new) cuts_.push_back({cut.members, cut.piece, cut.worth});
  std::vector<std::vector<int>>& known = cuts_[place->second].crossings;
  bool has_grown = false;
  for (const std::vector<int>& crossing : cut.crossings) {
    if (std::ranges::any_of(
            known, [&](const auto& other) { return std::ranges::includes(crossing, other); }))
      continue;
    std::erase_if(known, [&](const auto& other) { return std::ranges::includes(other, crossing); });
    known.push_back(crossing);
    has_grown = true;
  }
  return has_grown;
}

PoolTable::PoolTable(const Levers& all_levers, const CutPool& pool, bool for_bounds)
    : levers(all_levers) {
  pullers_of = Lists<std::pair<int, Weight>>::grouped(levers.count(), [&](auto emit) {
    for (int purchase = 0; purchase < levers.pulls.size(); ++purchase) {
      for (const Levers::Pull pull : levers.pulls[purchase])
        emit(pull.lever, std::pair(purchase, pull.weight));
    }
  });
  const std::vector<PoolCut>& cuts = pool.cuts();
  const std::vector<double> discounts =
      for_bounds ? overlaps(levers, cuts) : std::vector<double>(cuts.size());
  for (size_t index = 0; index < cuts.size(); ++index) {
    const PoolCut& cut = cuts[index];
    for (const std::vector<int>& crossing : cut.crossings) {
      Weight weight = std::llround((discounts[index] - std::log(cut.worth)) * kWeightPerNat);
      for (const PoolCut::Member& member : cut.members) {
        weight += member.state_weight > 0 ? member.state_weight : levers.own_weights[member.lever];
        if (member.state_weight == 0 && pullers_of[member.lever].size() > 0)
          levers_of.items.push_back(member.lever);
      }
      own_weights.push_back(weight);
      levers_of.append(crossing);
    }
    first_variants.push_back(count_of(own_weights));
  }
  variants_of = transposed(levers_of, levers.count());
}

}  // namespace rarenet

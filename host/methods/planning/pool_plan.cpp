#include "host/methods/planning/pool_plan.hpp"

namespace rarenet {
namespace {

/// A cut that is this much heavier than the lightest adds nothing that matters.
constexpr auto kNegligible = static_cast<Weight>(16 * kWeightPerNat);

double ratio_for(Weight extra) { return std::exp(static_cast<double>(-extra) / kWeightPerNat); }

}  // namespace

PoolPlan::PoolPlan(const PoolTable& table)
    : table_(table),
      choice_(table.levers.costs.size()),
      lever_weights_(table.levers.own_weights),
      weights_(table.own_weights) {}

double PoolPlan::cost() const {
  return std::inner_product(choice_.begin(), choice_.end(), table_.levers.costs.begin(), 0.0);
}

void PoolPlan::set(int purchase, bool is_bought) {
  choice_[purchase] = static_cast<char>(is_bought);
  for (const Levers::Pull pull : table_.levers.pulls[purchase]) {
    Weight weight = table_.levers.own_weights[pull.lever];
    for (const auto& [puller, pulled] : table_.pullers_of[pull.lever])
      weight = choice_[puller] != 0 ? std::max(weight, pulled) : weight;
    const Weight change = weight - std::exchange(lever_weights_[pull.lever], weight);
    for (const int variant : table_.variants_of[pull.lever]) weights_[variant] += change;
    work_ += table_.variants_of[pull.lever].size();
  }
}

void PoolPlan::set(const Basket& choice) {
  for (int purchase = 0; purchase < count_of(choice); ++purchase) {
    if (choice[purchase] != choice_[purchase]) set(purchase, choice[purchase] != 0);
  }
}

Weight PoolPlan::lightest() const {
  Weight least = kEndlessWeight;
  for (const Weight weight : weights_) least = std::min(least, weight);
  return least;
}

/// Calls visit(variant) with the likeliest variant of each cut that is light enough.
template <class Visit>
void PoolPlan::for_each_likely(Weight heaviest, Visit visit) {
  const std::vector<int>& firsts = table_.first_variants;
  auto next_cut = firsts.begin();
  for (int variant = 0; variant < count_of(weights_); ++variant) {
    if (weights_[variant] > heaviest) continue;
    while (*next_cut <= variant) ++next_cut;
    const auto likeliest =
        std::min_element(weights_.begin() + variant, weights_.begin() + *next_cut);
    visit(static_cast<int>(likeliest - weights_.begin()));
    variant = *next_cut - 1;
    work_ += 20;
  }
  work_ += count_of(weights_) + table_.levers.count();
}

double PoolPlan::value() {
  const Weight least = lightest();
  double sum = 0;
  for_each_likely(least + kNegligible,
                  [&](int variant) { sum += ratio_for(weights_[variant] - least); });
  return std::log(sum) - static_cast<double>(least) / kWeightPerNat;
}

double PoolPlan::gain_of(int purchase, const std::vector<double>& masses) const {
  double gain = 0;
  for (const Levers::Pull pull : table_.levers.pulls[purchase]) {
    if (masses[pull.lever] > 0 && pull.weight > lever_weights_[pull.lever])
      gain += masses[pull.lever] * (1 - ratio_for(pull.weight - lever_weights_[pull.lever]));
  }
  return gain;
}

double PoolPlan::gains(std::vector<double>& parts) {
  const Weight least = lightest();
  std::vector<double>& masses = masses_[0];
  masses.assign(lever_weights_.size(), 0);
  double sum = 0;
  for_each_likely(least + kNegligible, [&](int variant) {
    const double mass = ratio_for(weights_[variant] - least);
    sum += mass;
    for (const int lever : table_.levers_of[variant]) masses[lever] += mass;
  });
  parts.resize(choice_.size());
  for (int purchase = 0; purchase < count_of(parts); ++purchase)
    parts[purchase] = sum > 0 ? gain_of(purchase, masses) / sum : 0;
  return std::log(sum) - static_cast<double>(least) / kWeightPerNat;
}

// Two bounds: what is left with everything bought, and what is left if the money went to the best
// gains for their cost, and those never overlapped. The second also holds with each cut counted at
// less than its value, which stops a very likely one from being gained many times over.
PoolPlan::Outlook PoolPlan::outlook(const std::vector<int>& allowed, double money, double goal) {
  constexpr std::array kCaps{1.5, 1e3};  // In units of the goal.
  constexpr double kEnough = 1 + 1e-6;   // Weights are rounded.
  const Weight goal_weight = std::llround(-goal * kWeightPerNat);
  reach_.assign(lever_weights_.size(), 0);
  for (const int purchase : allowed) {
    for (const Levers::Pull pull : table_.levers.pulls[purchase])
      reach_[pull.lever] = std::max(reach_[pull.lever], pull.weight - lever_weights_[pull.lever]);
  }
  for (std::vector<double>& masses : masses_) masses.assign(lever_weights_.size(), 0);
  double left_by_all = 0;
  std::array<double, 2> sums{};
  for_each_likely(goal_weight + kNegligible, [&](int variant) {
    const Weight own = weights_[variant] - goal_weight;
    const double mass = ratio_for(std::max(own, -kNegligible));
    Weight reach = 0;
    for (const int lever : table_.levers_of[variant]) {
      reach += reach_[lever];
      for (const int cap : {0, 1}) masses_[cap][lever] += std::min(mass, kCaps[cap]);
    }
    for (const int cap : {0, 1}) sums[cap] += std::min(mass, kCaps[cap]);
    left_by_all += reach == 0                  ? mass
                   : own + reach > kNegligible ? 0
                                               : ratio_for(std::max(own + reach, -kNegligible));
    work_ += 3 * table_.levers_of[variant].size();
  });
  if (left_by_all >= kEnough) return {true};
  const std::vector<double>& costs = table_.levers.costs;
  std::vector<std::pair<double, int>> ratios;
  for (const int cap : {1, 0}) {
    ratios.clear();
    for (const int purchase : allowed)
      ratios.emplace_back(gain_of(purchase, masses_[cap]) / (costs[purchase] + 1e-200), purchase);
    std::ranges::sort(ratios, std::greater<>());
    double left = money;
    for (const auto& [ratio, purchase] : ratios) {
      sums[cap] -= ratio * (std::clamp(left, 0.0, costs[purchase]) + 1e-200);
      left -= costs[purchase];
    }
    if (sums[cap] >= kEnough) return {true};
  }
  work_ += 40.0 * count_of(allowed);
  return {false, ratios.empty() ? -1 : ratios[0].second, left_by_all};
}

}  // namespace rarenet

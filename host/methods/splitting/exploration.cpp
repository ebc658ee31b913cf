#include "host/methods/splitting/exploration.hpp"

namespace rarenet {
namespace {

/// The variance of ln u is about the sum of the squared shares of the first chains' families, less
/// what it was at the start (Chan and Lai). That sum cannot exceed 1, so the families start afresh
/// whenever few are left, and the parts are added.
class Genealogy {
 public:
  void add_step(const std::vector<char>& has_survived) {
    constexpr double kFewestFamilies = 8;
    const int population = count_of(has_survived);
    std::vector<int> next;
    std::vector<double> sizes(population);
    for (int chain = 0; chain < population; ++chain) {
      if (has_survived[chain] == 0) continue;
      next.push_back(families_.empty() ? chain : families_[chain % families_.size()]);
      ++sizes[next.back()];
    }
    families_ = std::move(next);
    const double survivors = count_of(families_);
    const double squares =
        std::inner_product(sizes.begin(), sizes.end(), sizes.begin(), 0.0) / survivors / survivors;
    open_ = std::max(squares - (at_start_ > 0 ? at_start_ : 1.0 / population), 0.0);
    if (squares * kFewestFamilies < 1) return;
    closed_ += std::exchange(open_, 0);
    families_ = indices(count_of(families_));
    at_start_ = 1 / survivors;
  }

  double variance() const { return closed_ + open_; }

 private:
  std::vector<int> families_;  // By survivor.
  double at_start_ = 0;
  double closed_ = 0;
  double open_ = 0;
};

}  // namespace

Exploration explore(const Terrain& terrain, int population, const Context& context) {
  constexpr size_t kMostShocksKept = 4'000'000;
  constexpr size_t kOneKeptIn = 4;
  const auto as_given = [&](const ShockChain& chain) {
    ShockList shocks = chain.shocks;
    for (ShockId& shock : shocks) shock = terrain.original[shock];
    return shocks;
  };
  Exploration found;
  Genealogy genealogy;
  size_t kept = 0;
  double drawing = 0;
  found.curve =
      run_pilot(terrain, Timing::kAntiShocks, population, context, [&](const PilotStep& step) {
        genealogy.add_step(step.has_survived);
        found.failures.clear();
        std::ranges::transform(step.survivors, std::back_inserter(found.failures), as_given);
        for (size_t i = 0; i < found.failures.size() && kept < kMostShocksKept; i += kOneKeptIn)
          kept += found.on_the_way.emplace_back(found.failures[i]).size();
        drawing += population * (300 + 30.0 * count_of(found.failures[0]));
        found.work = step.work + drawing;
      });
  found.log_error = std::sqrt(genealogy.variance());
  return found;
}

}  // namespace rarenet

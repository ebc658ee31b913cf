#include "host/io/formats/epanet_demands.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "host/base/numbers.hpp"

namespace rarenet::epanet {

void Demands::note(const std::string& section, const Entry& words) {
  if (section == "junctions" && words.size() > 2) add(words[0], words, 2, true);
  if (words.size() < 2) return;
  if (section == "patterns") {
    for (size_t i = 1; i < words.size(); ++i)
      patterns_[words[0]].factors.push_back(real_or_nan(words[i]));
  } else if (section == "demands" && equal_ignoring_case(words[0], "multiply")) {
    multiplier_ = real_or_nan(words[1]);
  } else if (section == "demands") {
    add(words[0], words, 1, false);
  } else if (section == "options" && is_keyword(words[0], "patt")) {
    default_pattern_ = words[1];
  } else if (section == "options" && is_keyword(words[0], "dema") &&
             !is_keyword(words[1], "model")) {
    multiplier_ = real_or_nan(words.back());
  }
}

void Demands::add(std::string_view id, const Entry& words, size_t first, bool is_own) {
  const double base = real_or_nan(words[first]);
  if (is_own && base == 0) return;
  const auto [place, is_new] = by_id_.emplace(id, junctions_.size());
  if (is_new) junctions_.push_back({id, {}, is_own});
  Junction& junction = junctions_[place->second];
  if (is_own && !is_new) return;
  if (!is_own && std::exchange(junction.has_own_demand, false)) junction.categories.clear();
  junction.categories.push_back(
      {text_.offset_of(words[0]), base, first + 1 < words.size() ? words[first + 1] : ""});
}

/// A default pattern need not exist, but one that a demand names must.
const Demands::Pattern& Demands::pattern_of(const Category& category) const {
  static const Pattern steady{{1}, {1, 1, 1}};
  static const Pattern missing{{std::nan("")}, {0, std::nan(""), 0}};
  const auto found = patterns_.find(category.pattern.empty() ? default_pattern_ : category.pattern);
  return found != patterns_.end() ? found->second : category.pattern.empty() ? steady : missing;
}

/// Categories may peak at different times, so they are added step by step. Where that would take
/// too long, their peaks are added, which errs on the safe side.
Demands::Span Demands::span_of(const Junction& junction) {
  Span sum;
  size_t period = 1;
  for (const Category& category : junction.categories) {
    const Pattern& pattern = pattern_of(category);
    const auto [lowest, mean, highest] = pattern.span;
    sum.lowest += category.base * (category.base < 0 ? highest : lowest);
    sum.mean += category.base * mean;
    sum.highest += category.base * (category.base < 0 ? lowest : highest);
    if (period <= steps_left_) period = std::lcm(period, pattern.factors.size());
  }
  constexpr size_t kLongestPeriod = 1'000'000;
  if (junction.categories.size() == 1 || period > kLongestPeriod ||
      period * junction.categories.size() > steps_left_)
    return sum;
  steps_left_ -= period * junction.categories.size();
  std::vector<double> totals(period);
  for (const Category& category : junction.categories) {
    const std::vector<double>& factors = pattern_of(category).factors;
    for (size_t start = 0; start < period; start += factors.size()) {
      for (size_t step = 0; step < factors.size(); ++step)
        totals[start + step] += category.base * factors[step];
    }
  }
  return {std::ranges::min(totals), sum.mean, std::ranges::max(totals)};
}

void Demands::write_to(Document& document, Caveats& caveats) {
  for (auto& [id, pattern] : patterns_) {
    const std::vector<double>& factors = pattern.factors;
    pattern.span = {
        std::ranges::min(factors),
        std::accumulate(factors.begin(), factors.end(), 0.0) / static_cast<double>(factors.size()),
        std::ranges::max(factors)};
  }
  for (const Junction& junction : junctions_) {
    const auto [lowest, mean, highest] = span_of(junction);
    const size_t offset = junction.categories[0].offset;
    const double peak = std::isnan(mean) ? mean : mean < 0 ? lowest : highest;
    if (peak == 0) continue;
    const bool varies = highest - lowest > 1e-12 * std::abs(peak);
    document.injections.push_back({&text_, offset, std::string(junction.id), peak * multiplier_,
                                   false,
                                   varies ? std::optional(mean * multiplier_) : std::nullopt});
    if (peak < 0) document.feeds.emplace_back(junction.id);
    if (!varies) continue;
    const std::string subject = fmt::format("junction {}", junction.id);
    caveats.add(
        Caveat::For::kDemand, text_, offset, subject,
        "a demand that follows a pattern is taken at its own peak, as if all peaks came at once");
    caveats.add(Caveat::For::kOutages, text_, offset, subject,
                "a demand that follows a pattern is taken at its mean for what is not served");
  }
}

}  // namespace rarenet::epanet

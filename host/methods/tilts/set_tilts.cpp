#include "host/methods/tilts/set_tilts.hpp"

#include <boost/math/tools/minima.hpp>
#include <map>

namespace rarenet {
namespace {

/// Stands for an unlimited t X. Its exponential is 0, and differences of it are still numbers.
constexpr double kEndlessNats = 1e5;

/// -ln(e^-a + e^-b).
double softer(double a, double b) {
  const double gap = std::abs(a - b);
  return std::min(a, b) - (gap > 37 ? 0 : std::log1p(std::exp(-gap)));
}

class SetTilter {
 public:
  SetTilter(const Model& model, const Entrances& entrances, double& work)
      : model_(model), work_(work) {
    std::map<ShockId, std::vector<int>> struck;
    Real fixed = 0;
    for (const LinkId link : entrances) {
      if (model.shocks_of[link].size() == 0) {
        fixed += model.capacities[link];
        continue;
      }
      for (const ShockId shock : model.shocks_of[link]) struck[shock].push_back(count_of(links_));
      links_.push_back(link);
    }
    for (auto& [shock, places] : struck) {
      parts_.push_back({shock, std::move(places), nats_of(model.shocks[shock].q),
                        nats_of(1 - model.shocks[shock].q)});
    }
    // A shock's tilt depends on what those after it would do without it, so they go backwards.
    std::ranges::sort(parts_, [&](const Part& a, const Part& b) {
      return is_drawn_before(model, b.shock, a.shock);
    });
    room_ = room_for(fixed);
    nats_.resize(links_.size());
    work_ += 100.0 * count_of(parts_) + 2.0 * count_of(entrances);
  }

  std::vector<SetTilt> tilts() {
    std::vector<SetTilt> found;
    if (const std::optional<Fit> whole = fit()) add_tilts(*whole, kMostSplits, found);
    return found;
  }

 private:
  static constexpr int kMostSplits = 3;

  enum class Decision : uint8_t { kOpen, kPresent, kAbsent };
  struct Part {
    ShockId shock;
    std::vector<int> places;  // In links_.
    double present_nats;
    double absent_nats;
    Decision decision = Decision::kOpen;
    double gain = 0;  // What the tilt adds to the logarithm of its odds.
  };
  struct Fit {
    double tilt;
    double log_bound;
  };

  /// The sum moves in whole steps. This is half a step above the most that is still short, so that
  /// the tilt is finite even if everything must fail.
  double room_for(Real fixed) const {
    Amount step = 0;
    Real spare = fixed - model_.demand;
    for (const LinkId link : links_) {
      spare += model_.capacities[link];
      for (const ShockId shock : model_.shocks_of[link])
        step = std::gcd(step, model_.capacities[link] - model_.leaves[shock]);
    }
    const Real beyond = step == 0 || spare < 0 ? 0 : std::fmod(spare, Real(step));
    return static_cast<double>(model_.demand - fixed + beyond - Real(step) / 2);
  }

  /// Chernoff's bound at this tilt. It is exact where shocks are nested or apart.
  double log_bound_at(double tilt) {
    for (size_t place = 0; place < links_.size(); ++place)
      nats_[place] = tilted_capacity(model_, links_[place], tilt);
    double decided = 0;
    for (Part& part : parts_) {
      const double left = tilt * static_cast<double>(model_.leaves[part.shock]);
      part.gain = 0;
      for (const int place : part.places) part.gain += std::max(nats_[place] - left, 0.0);
      double kept = 0;
      if (part.decision == Decision::kOpen) {
        kept = softer(part.present_nats, part.absent_nats + part.gain);
      } else {
        decided += part.decision == Decision::kPresent ? part.present_nats : part.absent_nats;
        kept = part.decision == Decision::kPresent ? 0 : part.gain;
      }
      for (const int place : part.places) {
        if (nats_[place] > left) nats_[place] = left + (nats_[place] - left) * (kept / part.gain);
      }
    }
    work_ += 30.0 * count_of(parts_);
    return tilt * room_ - std::accumulate(nats_.begin(), nats_.end(), decided);
  }

  std::optional<Fit> fit() {
    std::vector<Amount> lowest;
    double highest = 0;
    for (const LinkId link : links_)
      highest += static_cast<double>(lowest.emplace_back(model_.capacities[link]));
    double nats = 1;
    for (const Part& part : parts_) {
      if (part.decision == Decision::kAbsent) continue;
      nats += part.present_nats + 1;
      for (const int place : part.places)
        lowest[place] = std::min(lowest[place], model_.leaves[part.shock]);
    }
    const double gap = room_ - std::accumulate(lowest.begin(), lowest.end(), 0.0);
    if (gap <= 0 || parts_.empty()) return std::nullopt;
    constexpr int kBits = 10;
    const auto [log_tilt, log_bound] = boost::math::tools::brent_find_minima(
        [&](double x) { return log_bound_at(std::exp(x) / gap); }, std::log(0.01 * gap / highest),
        std::log(nats + 4), kBits);
    return Fit{std::exp(log_tilt) / gap, log_bound};
  }

  static double tilted_q(const Part& part) {
    if (part.decision != Decision::kOpen) return part.decision == Decision::kPresent ? 1 : 0;
    return 1 / (1 + std::exp(part.present_nats - part.absent_nats - part.gain));
  }

  static double variance_of(const Part& part) {
    // An unlimited link makes no sum any wider.
    return tilted_q(part) * (1 - tilted_q(part)) * std::pow(std::min(part.gain, 50.0), 2);
  }

  void add_tilts(const Fit& whole, int splits, std::vector<SetTilt>& found) {
    log_bound_at(whole.tilt);
    SetTilt tilt = as_tilt(whole);
    Part& largest = *std::ranges::max_element(parts_, {}, variance_of);
    if (splits == 0 || variance_of(largest) < 1) return found.push_back(std::move(tilt));
    std::vector<std::pair<Decision, Fit>> sides;
    double shrinks_to = 0;
    for (const Decision decision : {Decision::kPresent, Decision::kAbsent}) {
      largest.decision = decision;
      const std::optional<Fit> side = fit();
      if (side)
        shrinks_to +=
            std::exp(sides.emplace_back(decision, *side).second.log_bound - whole.log_bound);
    }
    if (shrinks_to > 0.5) {
      found.push_back(std::move(tilt));
    } else {
      for (const auto& [decision, side] : sides) {
        largest.decision = decision;
        add_tilts(side, splits - 1, found);
      }
    }
    largest.decision = Decision::kOpen;
  }

  SetTilt as_tilt(const Fit& fit) const {
    double variance = 0;
    int needed = 0;
    for (const Part& part : parts_) {
      variance += variance_of(part);
      needed += tilted_q(part) > 0.8 ? 1 : 0;
    }
    // Even a shock that the set needs is left out now and then, for a neighbouring set's sake.
    const double most = 1 - 0.25 / (needed + 2);
    SetTilt tilt{{}, fit.log_bound, fit.log_bound - std::log1p(std::sqrt(variance))};
    for (auto part = parts_.rbegin(); part != parts_.rend(); ++part) {
      const double q = std::min(tilted_q(*part), most);
      if (q > 1.001 * std::exp(-part->present_nats) && q > 1e-7)
        tilt.members.push_back({part->shock, q});
    }
    return tilt;
  }

  const Model& model_;
  double& work_;
  std::vector<LinkId> links_;  // Those that can fail.
  double room_ = 0;            // What they are tilted to carry.
  std::vector<Part> parts_;
  std::vector<double> nats_;  // By place: -ln E[e^(-t X)] with the parts so far.
};

}  // namespace

double with_shock(double capacity, double left, Real q) {
  return softer(nats_of(q) + std::min(left, capacity), nats_of(1 - q) + capacity);
}

double tilted_capacity(const Model& model, LinkId link, double tilt) {
  const double nats = tilt * static_cast<double>(model.capacities[link]);
  return model.capacities[link] == model.demand ? nats + kEndlessNats : nats;
}

std::vector<SetTilt> tilts_for(const Model& model, const Entrances& entrances, double& work) {
  return SetTilter(model, entrances, work).tilts();
}

}  // namespace rarenet

// For zero-variance sampling: an estimate of the probability of going down before all is up again,
// summed over the dominant paths, those on which nothing fails that need not.
//
// The chain is reversible, so the paths that add a set of r failures weigh together as that set's
// stationary odds, prod lambda / mu, times its repair rate M. Over all such sets of a module, the
// odds add up to an elementary symmetric polynomial. The paths must also outrun the repairs, at
// rate R, of what has failed already: a factor of 1 / R * prod_(i < r) i / (i + R / mu).
#pragma once

#include "kernels/markov/system_view.hpp"

namespace rarenet {

class Guess {
 public:
  /// `terms` is the room for all modules' polynomials, and `most_terms` that for the longest.
  RARENET_HD Guess(const SystemView& system, int terms, int most_terms, Scratch& scratch)
      : outlooks_(scratch.take<Outlook>(terms == 0 ? 0 : system.parts)),
        saved_(scratch.take<Outlook>(terms == 0 ? 0 : system.parts)),
        sums_(scratch.take<ModuleSums>(terms == 0 ? 0 : system.parts)),
        symmetric_(scratch.take<double>(terms + most_terms)),
        spare_(terms) {}

  RARENET_HD void reset(const SystemView& system, const SystemState& state) const {
    for (int part = 0; part < system.parts; ++part) refresh(system, state, part);
  }

  /// After the state has changed in one class.
  RARENET_HD void update(const SystemView& system, const SystemState& state, int of_class) const {
    for (const int part : system.containing[of_class]) refresh(system, state, part);
  }

  /// The estimate after one failure (+1) or repair (-1), from which the cycle would last for about
  /// `time_left`. It is never 0, so that no path is ruled out.
  RARENET_HD double after(const SystemView& system, const SystemState& state, int of_class, int by,
                          double time_left) const {
    for (const int part : system.containing[of_class]) {
      saved_[part] = outlooks_[part];
      outlooks_[part] = system.part[part].kind == PartKind::kModule
                            ? module_after(system, state, part, of_class, by)
                            : combine(system, part);
    }
    const Outlook& whole = outlooks_[system.parts - 1];
    const double estimate = whole.needed == 0 ? 1 : whole.under_way + whole.fresh_rate * time_left;
    for (const int part : system.containing[of_class]) outlooks_[part] = saved_[part];
    return estimate < 1 ? larger(estimate, 1e-290) : 1;
  }

 private:
  /// The likeliest way for a part to go down.
  struct Outlook {
    int needed;  ///< r.
    int failed;  ///< Of the components that it builds on.
    double odds;
    double added_rate;   ///< M.
    double added_time;   ///< The sum of the added failures' mean repair times.
    double repair_rate;  ///< R.
    double failure_rate;
    double under_way;   ///< The probability of going down by building on failures.
    double fresh_rate;  ///< The rate of going down from none.
  };

  struct ModuleSums {
    double failure_rate;
    double odds;
    double repair_rate;
  };

  RARENET_HD static double odds_of(const SystemView& system, int of_class) {
    return system.rates[of_class].failure / system.rates[of_class].repair;
  }

  RARENET_HD static Outlook finish(Outlook way) {
    if (way.needed == 0 || !(way.odds > 0)) return way;
    const double rate = way.odds * way.added_rate;
    if (way.failed == 0) {
      way.fresh_rate = rate;
      return way;
    }
    const double repairs_per_time = way.repair_rate * way.added_time / way.needed;
    way.under_way = rate / way.repair_rate;
    for (int i = 1; i < way.needed; ++i) way.under_way *= i / (i + repairs_per_time);
    // Paths that first fall back a few steps, as in a birth-and-death chain. They matter under
    // load.
    const double load = way.failure_rate * way.failed / way.repair_rate;
    double returns = 1;
    for (int left = 1; left < way.failed; ++left) returns = 1 + returns * load / left;
    way.under_way *= returns;
    return way;
  }

  RARENET_HD static Outlook of_module(const Part& module, int slack, double odds,
                                      const ModuleSums& sums) {
    if (slack <= 0) return {0, module.breaking - slack, 1, 0, 0, sums.repair_rate, 0, 0, 0};
    if (module.breaking == SystemView::kNever || !(sums.odds > 0 && sums.failure_rate > 0))
      return {1, 0, 0, 0, 0, 0, 0, 0, 0};
    const double typical_repair = sums.failure_rate / sums.odds;
    return finish({slack, module.breaking - slack, odds, slack * typical_repair,
                   slack / typical_repair, sums.repair_rate, sums.failure_rate, 0, 0});
  }

  /// The polynomials of degree 0 to `degree` in the odds of a module's working components, less one
  /// of class `without`. They go to `symmetric_` from `first` on.
  RARENET_HD void expand(const SystemView& system, const SystemState& state, int part, int degree,
                         int without, int first) const {
    for (int k = 0; k <= degree; ++k) symmetric_[first + k] = k == 0 ? 1 : 0;
    for (const int c : system.members[part]) {
      const double odds = odds_of(system, c);
      for (int up = system.rates[c].count - state.failed[c] - (c == without ? 1 : 0); up > 0;
           --up) {
        for (int k = degree; k > 0; --k) symmetric_[first + k] += odds * symmetric_[first + k - 1];
      }
    }
  }

  RARENET_HD void refresh(const SystemView& system, const SystemState& state, int part) const {
    const Part& module = system.part[part];
    if (module.kind != PartKind::kModule) {
      outlooks_[part] = combine(system, part);
      return;
    }
    ModuleSums sums{0, 0, 0};
    for (const int c : system.members[part]) {
      sums.failure_rate += state.failure_rate(system, c);
      sums.odds += state.failure_rate(system, c) / system.rates[c].repair;
      sums.repair_rate += state.repair_rate(system, c);
    }
    sums_[part] = sums;
    const int degree = module.breaking == SystemView::kNever ? 0 : state.distance[part];
    expand(system, state, part, degree + 1, -1, module.first_symmetric);
    outlooks_[part] =
        of_module(module, state.slack(part), symmetric_[module.first_symmetric + degree], sums);
  }

  RARENET_HD Outlook module_after(const SystemView& system, const SystemState& state, int part,
                                  int of_class, int by) const {
    const Part& module = system.part[part];
    if (module.breaking == SystemView::kNever) return outlooks_[part];
    const int slack = state.slack(part) - by;
    const double own_odds = odds_of(system, of_class);
    double odds = 1;
    if (by < 0 && slack > 0)
      odds = symmetric_[module.first_symmetric + slack] +
             own_odds * symmetric_[module.first_symmetric + slack - 1];
    // Divides one component out of the polynomial, or starts afresh if too much cancels.
    for (int k = 1; by > 0 && k <= slack; ++k) {
      odds = symmetric_[module.first_symmetric + k] - own_odds * odds;
      if (odds > 0.05 * symmetric_[module.first_symmetric + k]) continue;
      expand(system, state, part, slack, of_class, spare_);
      odds = symmetric_[spare_ + slack];
      break;
    }
    const ModuleSums sums = sums_[part];
    const ClassRates& rates = system.rates[of_class];
    return of_module(module, slack, odds,
                     {larger(sums.failure_rate - by * rates.failure, 1e-15 * sums.failure_rate),
                      larger(sums.odds - by * own_odds, 1e-15 * sums.odds),
                      larger(sums.repair_rate + by * rates.repair, 1e-15 * sums.repair_rate)});
  }

  RARENET_HD Outlook combine(const SystemView& system, int part) const {
    const Range<int> members = system.members[part];
    if (system.part[part].kind == PartKind::kAny) {
      Outlook all{0, 0, 1, 0, 0, 0, 0, 0, 0};
      for (const int member : members) {
        const Outlook& one = outlooks_[member];
        all = {all.needed + one.needed,
               all.failed + one.failed,
               all.odds * one.odds,
               all.added_rate + one.added_rate,
               all.added_time + one.added_time,
               all.repair_rate + one.repair_rate,
               all.failure_rate + one.failure_rate,
               0,
               0};
      }
      return finish(all);
    }
    // Any one member will do. The likeliest stands for all, with their chances added.
    int likeliest = members[0];
    double most = 0;
    double under_way = 0;
    double fresh_rate = 0;
    for (const int member : members) {
      const Outlook& one = outlooks_[member];
      if (one.needed == 0) return one;
      under_way += one.under_way;
      fresh_rate += one.fresh_rate;
      if (one.under_way + one.fresh_rate > most) likeliest = member;
      most = larger(most, one.under_way + one.fresh_rate);
    }
    Outlook any = outlooks_[likeliest];
    if (most > 0) any.odds *= (under_way + fresh_rate) / most;
    any.under_way = under_way;
    any.fresh_rate = fresh_rate;
    return any;
  }

  Array<Outlook> outlooks_;
  Array<Outlook> saved_;
  Array<ModuleSums> sums_;
  Array<double> symmetric_;
  int spare_;
};

}  // namespace rarenet

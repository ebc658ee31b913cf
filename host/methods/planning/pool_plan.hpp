#pragma once

#include "host/methods/planning/cut_pool.hpp"

namespace rarenet {

/// One plan, priced by a table as purchases come and go. Values are logarithms.
class PoolPlan {
 public:
  explicit PoolPlan(const PoolTable& table);

  const Basket& choice() const { return choice_; }
  double cost() const;
  void set(int purchase, bool is_bought);
  void set(const Basket& choice);

  double value();

  /// By purchase, at most what it would take from the value, as a part of that. Returns the value.
  double gains(std::vector<double>& parts);

  /// Whether no plan that adds only the allowed purchases, within the money, gets below `goal`.
  /// If one might, `next` is the purchase to decide first, and `nearness` is the least that is left
  /// with all of them bought, over the goal.
  struct Outlook {
    bool is_hopeless;
    int next = -1;
    double nearness = 0;
  };
  Outlook outlook(const std::vector<int>& allowed, double money, double goal);

  /// Variants and levers looked at so far.
  double work() const { return work_; }

 private:
  template <class Visit>
  void for_each_likely(Weight heaviest, Visit visit);
  Weight lightest() const;
  double gain_of(int purchase, const std::vector<double>& masses) const;

  const PoolTable& table_;
  Basket choice_;
  std::vector<Weight> lever_weights_;
  std::vector<Weight> weights_;                // By variant.
  std::array<std::vector<double>, 2> masses_;  // By lever.
  std::vector<Weight> reach_;
  double work_ = 0;
};

}  // namespace rarenet

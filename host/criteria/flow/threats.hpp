// The flow of the search for shortfalls, with what each shock could take from it.
#pragma once

#include "host/criteria/likely_cuts.hpp"
#include "host/criteria/two_sided_flow.hpp"

namespace rarenet {

/// A way to lower a link: to one of its own levels, or to nothing by a shock that it shares.
struct Threat {
  Amount leaves;
  double weight;
  ShockId shock;  ///< The likeliest of its level.
  int shared;     ///< Its number among the shared shocks, or -1.
};

/// Pair l is link l, and its two flags say which of its arcs are exempt. A shock's ratio is the
/// flow that it would take from the arcs that are not, over its weight.
class ThreatenedFlow : public TwoSidedFlow {
 public:
  static constexpr double kAnyRatio = 1e30;

  /// `before_path` is called before each augmentation, and may throw.
  ThreatenedFlow(const Model& model, const std::vector<Weight>& weights,
                 std::function<void()> before_path);

  /// A cut that leaves less is too small.
  Amount enough() const { return enough_; }

  struct Point {
    Mark mark;
    size_t lowered;
    size_t paid;
  };
  Point point() const { return {mark(), lowered_.size(), paid_.size()}; }
  void return_to(const Point& point);

  /// Without putting a link's own ratio above the limit. False if the flow cannot get there.
  bool raise_to(Amount value, double ratio_limit);
  Amount room(int arc, double ratio_limit) const;

  double largest_ratio();
  /// What the shared shocks that are paid for may yet take.
  double certain_loss() const;
  /// An arc of such a shock if there is one, and else of the shock with the largest ratio.
  int most_threatened();

  /// Highest level first, and shared shocks last.
  Range<Threat> threats_to(LinkId link) const { return threats_[link]; }
  bool is_paid(const Threat& threat) const {
    return threat.shared >= 0 && shared_[threat.shared].is_paid;
  }
  bool can_cross(int arc) const {
    return side_of(heads_[arc ^ 1]) != kSink && side_of(heads_[arc]) != kSource;
  }

  /// Makes the arc cross the cut, with what the threat leaves it.
  void lower(int arc, const Threat& threat);
  void exempt(int arc);

 private:
  struct Shared {
    ShockId shock;
    double weight;
    NodeId centre;  // A node that all its links meet at, or -1.
    bool is_paid = false;
  };

  bool is_exempt(int arc) const { return (flags_[arc / 2] >> arc % 2 & 1) != 0; }
  int loaded_arc(LinkId link) const { return 2 * link + (flow_[link] < 0 ? 1 : 0); }
  /// What the link carries on an arc that is not exempt.
  Amount exposed(LinkId link) const {
    return is_exempt(loaded_arc(link)) ? 0 : size_of(flow_[link]);
  }
  double loss_to(const Shared& shared) const;
  double ratio_of(int item) const;
  void touch(int item);
  void touch_changes_since(size_t first);

  const Model& model_;
  std::function<void()> before_path_;
  Amount enough_;
  std::vector<Amount> capacity_;  // By arc.
  Lists<Threat> threats_;
  std::vector<Shared> shared_;
  std::vector<std::pair<int, Amount>> lowered_;  // Arcs, with the capacity that they had.
  std::vector<int> paid_;

  // An item is a link, or after the links a shared shock. Entry i of the tree is the larger of
  // entries 2i and 2i + 1, and the items' ratios come last.
  std::vector<double> ratios_;
  std::vector<int> stale_;
  std::vector<char> is_stale_;
  size_t changes_seen_ = 0;
};

}  // namespace rarenet

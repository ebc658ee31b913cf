// Where the shocks of a reduced model came from, so that importance can be traced back to them.
#pragma once

#include <vector>

#include "host/model/model.hpp"

namespace rarenet {

struct SolvedPiece {
  Model model;
  Real unreliability;
};

class Lineage {
 public:
  /// The first origins are this model's shocks.
  void begin_with(Model& model);

  /// A shock that is present when either is, or when both are. One with a q of 0 has no origin.
  Shock either_of(const Shock& a, const Shock& b);
  Shock both_of(const Shock& a, const Shock& b);

  int size() const { return count_of(origins_); }
  Real q_of(int origin) const { return origins_[origin].q; }

  /// Given a derivative with respect to each origin's q, as if they were independent, adds what
  /// flows through merged shocks to those that they were made of.
  void trace_back(std::vector<Real>& derivatives) const;

  std::vector<int> fatal;  ///< The origins of the shocks that were taken out.
  std::vector<SolvedPiece> solved;

 private:
  struct Origin {
    Real q;
    int a = -1;
    int b = -1;
    bool needs_both = false;
  };

  Shock merged(const Origin& origin);

  std::vector<Origin> origins_;
};

}  // namespace rarenet

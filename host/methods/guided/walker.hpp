// Decides the elements one by one, with the probabilities of approximate zero-variance sampling:
// q~ = q u(down) / (q u(down) + (1 - q) u(up)), for u = (1 - beta) u_cut + beta u_path.
#pragma once

#include <array>
#include <optional>

#include "host/base/disjoint_sets.hpp"
#include "host/methods/guided/guides.hpp"

namespace rarenet {

/// The two approximations for one state.
struct Approximation {
  Real cut = 0;
  Real path = 0;

  /// `beta` is the papers' 1 - alpha, which is kept because it can be tiny.
  Real mixed(Real beta) const { return (1 - beta) * cut + beta * path; }
};

/// The arrays are indexed by whether the element goes down.
struct Choice {
  Choice(int decided, Real q, const std::array<Approximation, 2>& after, Real beta);

  int element;
  std::array<double, 2> probability{};
  std::array<Real, 2> likelihood_ratio{};
  std::array<double, 2> score{};  ///< The derivative of ln(probability) in ln(beta).
};

class Walker {
 public:
  Walker(const Model& model, const Elements& elements, Real beta);

  void reset();
  Approximation approximation();

  /// The next element that can still matter, or nothing once the network is certainly down.
  std::optional<Choice> next_choice();
  void decide(int element, bool down);

 private:
  bool matters(const Element& element);

  const Model& model_;
  const Elements& elements_;
  Real beta_;
  std::optional<CutGuide> cut_;
  std::optional<PathGuide> path_;
  DisjointSets joined_;
  std::vector<char> node_down_;
  int next_ = 0;
};

}  // namespace rarenet

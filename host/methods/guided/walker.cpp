#include "host/methods/guided/walker.hpp"

namespace rarenet {

Choice::Choice(int decided, Real q, const std::array<Approximation, 2>& after, Real beta)
    : element(decided) {
  const std::array<Real, 2> prior{1 - q, q};
  const Real total = prior[0] * after[0].mixed(beta) + prior[1] * after[1].mixed(beta);
  if (total == 0)
    throw std::runtime_error(
        "the unreliability is below 1e-4900, too small for importance sampling; try --method "
        "turnip");
  const Real total_slope =
      prior[0] * (after[0].path - after[0].cut) + prior[1] * (after[1].path - after[1].cut);
  for (const int down : {0, 1}) {
    const Real value = after[down].mixed(beta);
    if (value == 0) continue;
    likelihood_ratio[down] = total / value;
    probability[down] = static_cast<double>(prior[down] / likelihood_ratio[down]);
    if (beta > 0 && beta < 1)
      score[down] = static_cast<double>(
          beta * ((after[down].path - after[down].cut) / value - total_slope / total));
  }
}

Walker::Walker(const Model& model, const Elements& elements, Real beta)
    : model_(model),
      elements_(elements),
      beta_(beta),
      joined_(model.nodes),
      node_down_(model.nodes) {
  if (beta < 1) cut_.emplace(model, elements);
  if (beta > 0) path_.emplace(model, elements);
}

void Walker::reset() {
  if (cut_) cut_->reset();
  if (path_) path_->reset();
  joined_.reset();
  std::ranges::fill(node_down_, 0);
  next_ = 0;
}

Approximation Walker::approximation() {
  return {cut_ ? cut_->value() : 0, path_ ? path_->value() : 0};
}

bool Walker::matters(const Element& element) {
  if (element.is_node) return true;
  const auto [a, b] = model_.ends[element.index];
  return node_down_[a] == 0 && node_down_[b] == 0 && joined_.find(a) != joined_.find(b);
}

std::optional<Choice> Walker::next_choice() {
  // A path's chance can round to zero, so only no path at all is a certain failure.
  if (cut_ ? cut_->value() == 1 : path_ && path_->is_blocked()) return std::nullopt;
  while (!matters(elements_.list.at(next_))) ++next_;
  std::array<Approximation, 2> after;
  for (const int down : {0, 1}) {
    after[down] = {cut_ ? cut_->value_if(next_, down != 0) : 0,
                   path_ ? path_->value_if(next_, down != 0) : 0};
  }
  return Choice(next_, elements_.list[next_].q, after, beta_);
}

void Walker::decide(int element, bool down) {
  if (cut_) cut_->decide(element, down);
  if (path_) path_->decide(element, down);
  const Element& decided = elements_.list[element];
  if (decided.is_node) {
    node_down_[decided.index] = static_cast<char>(down);
  } else if (!down) {
    joined_.unite(model_.ends[decided.index].a, model_.ends[decided.index].b);
  }
  next_ = element + 1;
}

}  // namespace rarenet

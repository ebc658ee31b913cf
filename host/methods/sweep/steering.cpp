#include "host/methods/sweep/steering.hpp"

#include <algorithm>
#include <numeric>

namespace rarenet {
namespace {

using Values = std::vector<double>;

double dot(const Values& a, const Values& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Newton's method with a diagonal Hessian. Each step is an electrical flow.
class FlowSpreader {
 public:
  FlowSpreader(const Model& model, const Causes& causes, NodeId sink, Cancellation& cancellation)
      : model_(model), sink_(sink), cancellation_(cancellation), flow_(model.link_count()) {
    const auto log_of = [&](Range<ShockId> shocks) {
      return shocks.size() == 0 ? kNever : to_scaled(any_of(model, shocks)).ln();
    };
    for (LinkId link = 0; link < model.link_count(); ++link)
      link_log_q_.push_back(log_of(causes.of_link[link]));
    for (NodeId node = 0; node < model.nodes; ++node)
      node_log_q_.push_back(log_of(causes.of_node[node]));
  }

  Values run(double value) {
    constexpr int kMostSteps = 40;
    Values slope(flow_.size());
    Values conductance(flow_.size(), 1);
    flow_ = newton_step(slope, conductance, value);
    for (int round = 0; round < kMostSteps; ++round) {
      const double before = cost(flow_, &slope, &conductance);
      const Values step = newton_step(slope, conductance, value);
      const auto moved = [&](double length) {
        Values flow = flow_;
        for (size_t link = 0; link < flow.size(); ++link) flow[link] += length * step[link];
        return flow;
      };
      double best = before;
      double best_length = 0;
      for (const double length : {2.0, 1.0, 0.5, 0.1}) {
        const double after = cost(moved(length));
        if (after < best) std::tie(best, best_length) = std::pair(after, length);
      }
      flow_ = moved(best_length);
      if (before - best < 1e-4 * before) break;
    }
    return flow_;
  }

 private:
  static constexpr double kNever = -1e9;
  /// A small quadratic cost keeps the conductances within a range that the solver can handle.
  static constexpr double kFriction = 1e-3;
  /// Above this the exponential goes on as a parabola, for the same reason.
  static constexpr double kKnee = 3;

  struct Term {
    double value;
    double slope;
    double curvature;
  };

  static Term tamed_exp(double x) {
    const double at = std::exp(std::clamp(x, -200.0, kKnee));
    const double beyond = std::max(x - kKnee, 0.0);
    return {at * (1 + beyond + beyond * beyond / 2), at * (1 + beyond), at};
  }

  double cost(const Values& flow, Values* slope = nullptr, Values* conductance = nullptr) const {
    constexpr double kRounding = 0.3;  // Of |flow| near 0.
    const auto size_of = [](double f) { return std::sqrt(f * f + kRounding * kRounding); };
    double total = 0;
    std::vector<Term> nodes(model_.nodes, Term{0, 0, 0});
    for (NodeId node = 0; node < model_.nodes; ++node) {
      if (node_log_q_[node] == kNever) continue;
      double through = 0;
      for (const Arc arc : model_.arcs[node]) through += (size_of(flow[arc.link]) - kRounding) / 2;
      nodes[node] = tamed_exp(node_log_q_[node] + through);
      total += nodes[node].value;
    }
    for (LinkId link = 0; link < model_.link_count(); ++link) {
      const double f = flow[link];
      const Term with = tamed_exp(link_log_q_[link] + f);
      const Term against = tamed_exp(link_log_q_[link] - f);
      total += with.value + against.value + kFriction * f * f / 2;
      if (slope == nullptr) continue;
      const Term& a = nodes[model_.ends[link].a];
      const Term& b = nodes[model_.ends[link].b];
      const double size = size_of(f);
      (*slope)[link] =
          with.slope - against.slope + kFriction * f + (a.slope + b.slope) * f / size / 2;
      (*conductance)[link] = 1 / (with.curvature + against.curvature + kFriction +
                                  (a.curvature + b.curvature + (a.slope + b.slope) / size) / 2);
    }
    return total;
  }

  /// Adds the net outflow of each node to `out`. The sources are earthed, and stay 0.
  template <class FlowOn>
  void add_outflows(Values& out, FlowOn flow_on) const {
    for (LinkId link = 0; link < model_.link_count(); ++link) {
      const double flow = flow_on(link);
      out[model_.ends[link].a] += flow;
      out[model_.ends[link].b] -= flow;
    }
    std::fill_n(out.begin(), sink_, 0);
  }

  /// The change that minimises the quadratic model and leaves a flow of `value`. The potentials
  /// come from conjugate gradients, with the diagonal as preconditioner.
  Values newton_step(const Values& slope, const Values& conductance, double value) const {
    const auto current = [&](const Values& potential, LinkId link) {
      return conductance[link] * (potential[model_.ends[link].a] - potential[model_.ends[link].b]);
    };
    Values residual(model_.nodes);
    residual[sink_] = -value;
    add_outflows(residual,
                 [&](LinkId link) { return conductance[link] * slope[link] - flow_[link]; });
    Values diagonal(model_.nodes);
    for (NodeId node = 0; node < model_.nodes; ++node) {
      for (const Arc arc : model_.arcs[node]) diagonal[node] += conductance[arc.link];
    }
    Values potential(model_.nodes);
    Values direction(model_.nodes);
    Values image(model_.nodes);
    double last_size = 1;
    const int most_rounds = 100 + static_cast<int>(12 * std::sqrt(model_.nodes));
    for (int round = 0; round < most_rounds && dot(residual, residual) > 1e-5; ++round) {
      cancellation_.check();
      for (NodeId node = 0; node < model_.nodes; ++node)
        image[node] = residual[node] / diagonal[node];
      const double size = dot(residual, image);
      for (NodeId node = 0; node < model_.nodes; ++node)
        direction[node] = std::exchange(image[node], 0) + size / last_size * direction[node];
      last_size = size;
      add_outflows(image, [&](LinkId link) { return current(direction, link); });
      const double length = size / dot(direction, image);
      for (NodeId node = 0; node < model_.nodes; ++node) {
        potential[node] += length * direction[node];
        residual[node] -= length * image[node];
      }
    }
    Values step(flow_.size());
    for (LinkId link = 0; link < model_.link_count(); ++link)
      step[link] = current(potential, link) - conductance[link] * slope[link];
    return step;
  }

  const Model& model_;
  NodeId sink_;
  Cancellation& cancellation_;
  Values link_log_q_;
  Values node_log_q_;
  Values flow_;
};

}  // namespace

std::vector<double> spread_flow(const Model& model, const Causes& causes, NodeId sink, double value,
                                Cancellation& cancellation) {
  return FlowSpreader(model, causes, sink, cancellation).run(value);
}

}  // namespace rarenet

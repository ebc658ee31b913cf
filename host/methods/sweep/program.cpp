#include "host/methods/sweep/program.hpp"

#include "host/criteria/events.hpp"

namespace rarenet {
namespace {

/// Hands out fields of equal size in a state's words.
class SlotPool {
 public:
  explicit SlotPool(int bits) : bits_(bits) {}

  BeamSlot take() {
    if (free_.empty()) {
      const int bit = bits_ * made_++;
      return {static_cast<uint16_t>(bit / 64), static_cast<uint8_t>(bit % 64),
              static_cast<uint8_t>(first_bits(bits_))};
    }
    const BeamSlot slot = free_.back();
    free_.pop_back();
    return slot;
  }

  void give_back(BeamSlot slot) { free_.push_back(slot); }
  int words() const { return std::max(1, (bits_ * made_ + 63) / 64); }

 private:
  int bits_;
  int made_ = 0;
  std::vector<BeamSlot> free_;
};

uint64_t bits_of(BeamSlot slot) { return uint64_t{slot.mask} << slot.shift; }

// A dead node takes flow in as if it were in S, and gives it out as if it were in T.
double takes_in(int colour) { return colour == kInT ? 0 : 1; }
double gives_out(int colour) { return colour == kInS ? 1 : 0; }

double steered(Real chance, double exponent) {
  return static_cast<double>(chance * std::exp(static_cast<Real>(exponent)));
}

}  // namespace

BeamProgram::BeamProgram(const Model& model, const Causes& causes, const std::vector<NodeId>& order)
    : model_(model), causes_(causes) {
  SlotPool pool(choices() == 3 ? 2 : 1);
  std::vector<char> is_placed(model.nodes);
  std::vector<BeamSlot> node_slots(model.nodes);
  std::vector<BeamSlot> shock_slots(model.shock_count());
  std::vector<int> links_seen(model.nodes);
  std::vector<int> shock_links_seen(model.shock_count());
  int open_groups = 0;
  const auto release = [&](BeamSlot slot) {
    freed_.items.push_back(slot);
    pool.give_back(slot);
  };
  for (const NodeId node : order) {
    std::vector<Arc> back;
    std::ranges::copy_if(model.arcs[node], std::back_inserter(back),
                         [&](Arc arc) { return is_placed[arc.to] != 0; });
    for (const Arc arc : back) {
      for (const ShockId group : causes.groups_over[arc.link]) {
        if (shock_slots[group].mask != 0) continue;
        steps_.push_back({-1, group, shock_slots[group] = pool.take(), 0, 0, {}});
        freed_.close();
        most_open_groups_ = std::max(most_open_groups_, ++open_groups);
      }
    }
    BeamStep step{node, -1, {}, count_of(links_), count_of(links_) + count_of(back), {}};
    for (const Arc arc : back) {
      BeamLink link{node_slots[arc.to], count_of(group_slots_), 0, {}};
      for (const ShockId group : causes.groups_over[arc.link]) {
        group_slots_.push_back(shock_slots[group]);
        if (++shock_links_seen[group] < model.links_of[group].size()) continue;
        release(shock_slots[group]);
        --open_groups;
      }
      link.last_group = count_of(group_slots_);
      links_.push_back({arc.link, link});
      if (++links_seen[arc.to] == model.arcs[arc.to].size()) release(node_slots[arc.to]);
    }
    links_seen[node] = count_of(back);
    if (links_seen[node] < model.arcs[node].size()) step.own = node_slots[node] = pool.take();
    is_placed[node] = 1;
    steps_.push_back(step);
    freed_.close();
  }
  words_ = pool.words();
}

BeamPart BeamProgram::bind_part(Memory& memory, NodeId sink,
                                const std::vector<double>& flow) const {
  const auto flow_out = [&](NodeId node, LinkId link) {
    return model_.ends[link].a == node ? flow[link] : -flow[link];
  };
  double value = 0;
  for (const Arc arc : model_.arcs[sink]) value -= flow_out(sink, arc.link);
  const auto part_of = [&](double exponent) {
    return static_cast<float>(exponent / std::max(value, 1.0));
  };
  std::vector<BeamStep> steps = steps_;
  std::vector<BeamLink> links;
  double log_scale = 0;
  for (BeamStep& step : steps) {
    if (step.node < 0) {
      const Real q = model_.shocks[step.group].q;
      step.effects[kGroupUp].factor = static_cast<double>(1 - q);
      step.effects[kGroupDown].factor = static_cast<double>(q);
      continue;
    }
    double inflow = 0;
    double outflow = 0;
    for (const Arc arc : model_.arcs[step.node]) {
      const double out = flow_out(step.node, arc.link);
      (out > 0 ? outflow : inflow) += std::abs(out);
    }
    const Real q = any_of(model_, causes_.of_node[step.node]);
    if (step.node <= sink) {
      step.effects[step.node == sink ? kInT : kInS].factor = 1;
      if (step.node < sink) log_scale += inflow - outflow;
    } else {
      for (const int colour : {kInS, kInT, kDead}) {
        const double exponent = takes_in(colour) * inflow - gives_out(colour) * outflow;
        step.effects[colour] = {steered(colour == kDead ? q : 1 - q, exponent), 0,
                                part_of(exponent)};
      }
    }
    for (int i = step.first_link; i < step.last_link; ++i) {
      BeamLink& link = links.emplace_back(links_[i].slots);
      const double out = flow_out(step.node, links_[i].link);
      const Real own_q = any_of(model_, causes_.of_link[links_[i].link]);
      for (const int other : {kInS, kInT, kDead}) {
        for (const int own : {kInS, kInT, kDead}) {
          const double exponent = out > 0 ? out * (gives_out(own) - takes_in(other))
                                          : -out * (gives_out(other) - takes_in(own));
          link.effects[other][own] = {steered(own + other == kInS + kInT ? own_q : 1, exponent),
                                      steered(1, exponent), part_of(exponent)};
        }
      }
    }
  }
  return {memory.put(steps), memory.put(links), Scaled::from_log(log_scale)};
}

BeamKernel BeamProgram::bind(Memory& memory, const std::vector<std::vector<double>>& flows,
                             int width) const {
  std::vector<BeamPart> parts;
  parts.reserve(flows.size());
  for (const std::vector<double>& flow : flows)
    parts.push_back(bind_part(memory, count_of(parts) + 1, flow));

  std::vector<uint64_t> kept(steps_.size() * words_, ~uint64_t{0});
  std::vector<uint64_t> group_bits;
  std::vector<uint64_t> open_groups(words_);
  for (int step = 0; step < steps(); ++step) {
    for (const BeamSlot slot : freed_[step]) {
      kept[step * words_ + slot.word] &= ~bits_of(slot);
      open_groups[slot.word] &= ~bits_of(slot);
    }
    if (steps_[step].node < 0) open_groups[steps_[step].own.word] |= bits_of(steps_[step].own);
    group_bits.insert(group_bits.end(), open_groups.begin(), open_groups.end());
  }
  std::vector<uint32_t> thresholds;
  thresholds.reserve(model_.shocks.size());
  for (const Shock& shock : model_.shocks)
    thresholds.push_back(word_threshold(static_cast<double>(shock.q)));
  const auto as_clauses = [&](const Lists<ShockId>& lists) {
    Lists<Literal> clauses;
    for (int list = 0; list < lists.size(); ++list) append_clause(model_, lists[list], clauses);
    return memory.put(clauses);
  };
  return {{memory.put(model_), memory.put_range(parts), steps(), words_, choices(), width,
           std::clamp(width / 4, 16, 256), memory.put(kept), memory.put(group_bits),
           memory.put(group_slots_), memory.put(thresholds), as_clauses(causes_.of_link),
           as_clauses(causes_.of_node)}};
}

}  // namespace rarenet

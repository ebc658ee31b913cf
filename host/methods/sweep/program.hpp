// Turns a model, an order and flows into the steps of the sampled sweep.
#pragma once

#include "host/model/causes.hpp"
#include "host/model/memory.hpp"
#include "kernels/thread/beam.hpp"

namespace rarenet {

class BeamProgram {
 public:
  /// The model and the causes outlive the program. No terminal may fail.
  BeamProgram(const Model& model, const Causes& causes, const std::vector<NodeId>& order);

  int steps() const { return count_of(steps_); }
  int words() const { return words_; }
  int most_open_groups() const { return most_open_groups_; }
  int choices() const { return causes_.of_node.items.empty() ? 2 : 3; }

  /// `flows[i]` steers the part in which terminal i + 1 is the first to be parted.
  BeamKernel bind(Memory& memory, const std::vector<std::vector<double>>& flows, int width) const;

 private:
  struct BackLink {
    LinkId link;
    BeamLink slots;
  };

  BeamPart bind_part(Memory& memory, NodeId sink, const std::vector<double>& flow) const;

  const Model& model_;
  const Causes& causes_;
  int words_ = 1;
  int most_open_groups_ = 0;
  std::vector<BeamStep> steps_;  // Without their effects.
  std::vector<BackLink> links_;
  std::vector<BeamSlot> group_slots_;
  Lists<BeamSlot> freed_;  // By step.
};

}  // namespace rarenet

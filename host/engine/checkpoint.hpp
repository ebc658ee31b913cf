// Saves the merged chunks of a run. Pilots are not saved: the seed makes them again, digit for
// digit.
#pragma once

#include <string>

#include "host/engine/run.hpp"

namespace rarenet {

struct ModelIdentity {
  uint64_t fingerprint = 0;
  bool is_of_flow = false;
};

class Checkpoint {
 public:
  /// Does nothing unless the options name a file. Throws InputError, and leaves the file alone, if
  /// it is damaged or from another model, method or seed.
  Checkpoint(const Options& options, const std::string& method, ModelIdentity model);

  /// Where the run starts, on every rank. Throws InputError if the saved chunks do not fit the
  /// plan. One from a sampler that has since been corrected is set aside, and the run starts
  /// afresh.
  RunState resume(const Plan& plan);

  /// On every rank: that of the saved run, if there is one.
  Tuning tuning() const;

  void save_if_due(const RunState& state);
  void save(const RunState& state);

  /// Why the last save failed, if it did. The run goes on, since its result is still good.
  const std::string& failure() const { return failure_; }

  /// What the user should know about a checkpoint that was set aside.
  const std::string& notice() const { return notice_; }

  /// After the run, which ended in `state`: a notice if it went on from the saved replications on
  /// another kind of device.
  std::string change_of_device(const RunState& state) const;

 private:
  /// What must be the same for two runs' chunks to be merged.
  struct Identity {
    uint64_t model = 0;
    std::string settings;
    std::string plan;
  };

  void load();
  bool is_from_0_1_0_cuts() const;
  bool was_made_with(const char* method) const;
  void set_aside(const char* release, const char* fault);
  [[noreturn]] void refuse(const std::string& why) const;

  const Options& options_;
  bool writes_;
  Identity identity_;
  const Plan* plan_ = nullptr;
  std::string saved_plan_;
  std::string saved_device_;  // Of the last saved replication. 0.1.0 did not record it.
  Tuning tuning_;
  bool is_of_flow_;
  bool is_before_tilts_ = false;  // Written by 0.2.0 or earlier.
  RunState saved_;
  Stopwatch since_save_;
  std::string failure_;
  std::string notice_;
};

}  // namespace rarenet

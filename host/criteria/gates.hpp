// A criterion as a fixed list of logic gates. No branch depends on the state, so one vector
// instruction serves hundreds of chains, a bit for each.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "kernels/core/portable.hpp"

namespace rarenet {

/// slots[to] = slots[already] or (slots[a] and slots[b]).
struct alignas(8) BitGate {
  uint16_t to, already, a, b;
};

/// Slot j says that shock j is absent. The next two always hold 0 and 1.
struct GateList {
  /// After the gates before `end`, slot `works` says that the network is up.
  struct Answer {
    int end;
    int works;
    ShockId without;  ///< Were this shock absent; -1 for the state as it is.
  };

  int slots = 0;
  std::vector<BitGate> gates;
  std::vector<Answer> answers;
};

struct ChainGates {
  GateList test;  ///< One answer, for the state as it is.
  /// An answer for each shock, in the order of a Gibbs sweep. The shock's slot may change after it.
  GateList sweep;
};

/// Writes down gates on wires, and later gives slots to those that an answer needs.
class GateWriter {
 public:
  using Wire = int;

  explicit GateWriter(int shocks) : shocks_(shocks) {}

  static Wire absent(ShockId shock) { return shock; }
  Wire no() const { return shocks_; }
  Wire yes() const { return shocks_ + 1; }

  /// already or (a and b).
  Wire gate(Wire already, Wire a, Wire b);
  Wire all_of(Wire a, Wire b) { return gate(no(), a, b); }
  Wire any_of(Wire a, Wire b) { return gate(a, b, b); }
  void answer(Wire works, ShockId without);

  size_t size() const { return written_.size(); }

  /// Nothing if 16 bits cannot number the slots.
  std::optional<GateList> finish() const;

 private:
  struct Inputs {
    Wire already, a, b;
  };

  Wire first_gate() const { return shocks_ + 2; }
  std::vector<int> count_readers() const;

  int shocks_;
  std::vector<Inputs> written_;
  std::vector<GateList::Answer> answers_;
};

}  // namespace rarenet

// Compiles a model into the gates of a CircuitKernel.
#pragma once

#include <optional>
#include <vector>

#include "host/methods/permutation/clock.hpp"
#include "host/model/model.hpp"
#include "kernels/thread/circuit.hpp"

namespace rarenet {

struct Circuit {
  int slots = 0;
  int never = 0;
  int joined = 0;
  std::vector<Gate> opening;
  std::vector<Triangle> triangles;
  std::vector<Gate> closing;
  std::vector<Comparator> sorter;
};

/// Nothing if the graph is too large or too wide for gates to beat a union-find.
std::optional<Circuit> compile_circuit(const Model& model, bool turnip);

CircuitView bind_circuit(Memory& memory, const Model& model, const Circuit& circuit,
                         Direction direction, bool turnip);

}  // namespace rarenet

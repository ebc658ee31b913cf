// Capacities, states, loads, supplies and customers. Where the question has no use for them, they
// are kept as far as they can be read, and nothing about them is an error.
#pragma once

#include "host/io/schema/failure_data.hpp"
#include "host/io/schema/node_names.hpp"

namespace rarenet {

/// Empty without --demand.
std::optional<Demand> parse_demand(const std::string& text);

class Amounts {
 public:
  Amounts(const Roles& roles, const Document& document, const ModelOptions& options,
          Reading& reading);

  void read_link(size_t row, Link& link);
  void read_node(size_t row, Node& node);

 private:
  template <class Read>
  void attempt(Read read);
  std::vector<CapacityState> states(size_t row) const;

  const Roles& roles_;
  const ModelOptions& options_;
  Reading& reading_;
  FailureData data_;
  bool has_given_up_ = false;
  bool has_warned_ = false;
};

/// Adds the loads and generators that the document lists apart, to the nodes with none of their
/// own.
void add_injections(const Document& document, const ModelOptions& options, NodeNames& names,
                    Reading& reading);

}  // namespace rarenet

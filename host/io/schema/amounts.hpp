// Capacities, states, loads, supplies and customers. Where the question has no use for them, they
// are kept as far as they can be read, and nothing about them is an error.
#pragma once

#include "host/io/schema/figures.hpp"
#include "host/io/schema/node_names.hpp"

namespace rarenet {

class Amounts {
 public:
  /// `reading` has its unit already.
  Amounts(const Roles& roles, const Document& document, const ModelOptions& options,
          Reading& reading);

  /// Lays the row's values over the link's. A row that `is_turned` names the target first.
  void read_link(size_t row, Link& link, bool is_turned = false);
  /// Once the link has all its values.
  void check_link(size_t row, const Link& link);
  void read_node(size_t row, Node& node);

 private:
  template <class Read>
  void attempt(Read read);
  std::vector<CapacityState> states(size_t row) const;

  const Roles& roles_;
  const ModelOptions& options_;
  Reading& reading_;
  Figures figures_;
  std::optional<AmountUnit> unit_;
  bool has_given_up_ = false;
  bool has_warned_ = false;
};

/// Adds the loads and generators that the document lists apart, to the nodes with none of their
/// own.
void add_injections(const Document& document, const ModelOptions& options, NodeNames& names,
                    Reading& reading);

/// Once the terminals are known: settles what those with no load take.
void settle_unloaded(const Document& document, Reading& reading);

/// Adds those of the document's caveats that matter to the question.
void add_caveats(const Document& document, const ModelOptions& options, Reading& reading);

}  // namespace rarenet

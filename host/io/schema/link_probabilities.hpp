// A link's q: from the table of --links, else its own row, else its length, else the default.
#pragma once

#include "host/io/schema/failure_data.hpp"

namespace rarenet {

/// A document, and the roles of its links.
struct LinkSource {
  const Document& document;
  const Roles& roles;
};

class LinkProbabilities {
 public:
  LinkProbabilities(LinkSource network, LinkSource table, const ModelOptions& options,
                    Reading& reading);
  LinkProbabilities(const LinkProbabilities&) = delete;
  LinkProbabilities& operator=(const LinkProbabilities&) = delete;

  /// Sets the link's q and repair time.
  void read(size_t row, std::optional<size_t> table_row, Link& link);
  void write_notes() const;

 private:
  enum Origin : uint8_t { kOwnData, kTable, kLength, kDrawing, kCoordinates, kDefault, kNothing };

  double probability(const Link& link);
  /// Of the link in hand.
  std::optional<std::pair<double, Origin>> kilometres() const;
  std::optional<double> repair_time() const;
  void report_missing() const;

  LinkSource network_;
  LinkSource table_;
  const ModelOptions& options_;
  Reading& reading_;
  FailureData own_data_;
  FailureData table_data_;
  std::array<size_t, kNothing + 1> counts_{};

  size_t row_ = 0;
  std::optional<size_t> table_row_;
  const Link* link_ = nullptr;
};

}  // namespace rarenet

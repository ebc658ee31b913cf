// What is in service: status columns, and counts of circuits.
#pragma once

#include "host/io/schema/roles.hpp"

namespace rarenet {

/// "1", "true", "no" and their like.
std::optional<bool> parse_yes_no(std::string_view cell);

class ServiceStatus {
 public:
  /// `out_of_service` is the option's list of values.
  ServiceStatus(const Roles& roles, const std::string& out_of_service,
                std::vector<std::string>& warnings);

  /// Throws InputError for links that are "open" or "closed", if the option does not say which is
  /// out of service.
  bool is_in_service(size_t row);

  /// Warns if the option has dropped no row.
  void report_unmatched() const;

 private:
  bool is_uniform() const;
  void warn_of_status(size_t row, int column);

  const Roles& roles_;
  std::vector<std::string> out_values_;
  std::vector<std::string>& warnings_;
  bool is_inverted_ = false;  // The option names a value that usually means "in service".
  bool has_matched_ = false;
  bool has_warned_ = false;
  bool is_known_uniform_ = false;
};

class CircuitCounter {
 public:
  CircuitCounter(const Roles& roles, std::vector<std::string>& warnings)
      : roles_(roles), warnings_(warnings) {}

  /// How many parallel links the row stands for.
  size_t of(size_t row);

 private:
  const Roles& roles_;
  std::vector<std::string>& warnings_;
  bool has_warned_ = false;
};

}  // namespace rarenet

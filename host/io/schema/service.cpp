#include "host/io/schema/service.hpp"

#include <fmt/core.h>

#include <cmath>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"

namespace rarenet {
namespace {

using enum Role;

std::optional<bool> parse_status(std::string word) {
  if (const std::optional<bool> plain = parse_yes_no(word)) return plain;
  std::erase_if(word, [](char c) { return c == ' ' || c == '-' || c == '_'; });
  if (word.empty() ||
      is_among(word,
               "on up in inservice active enabled inuse live operational energized energised ok"))
    return true;
  if (is_among(word,
               "off out outofservice notinservice oos inactive disabled decommissioned retired "
               "removed abandoned dismantled"))
    return false;
  return std::nullopt;
}

}  // namespace

std::optional<bool> parse_yes_no(std::string_view cell) {
  const std::string word = lowercase(cell);
  if (is_among(word, "1 1.0 1,0 true yes y t")) return true;
  if (is_among(word, "0 0.0 0,0 false no n f")) return false;
  return std::nullopt;
}

ServiceStatus::ServiceStatus(const Roles& roles, const std::string& out_of_service,
                             std::vector<std::string>& warnings)
    : roles_(roles), warnings_(warnings) {
  for (const std::string& value : split(out_of_service, ',')) {
    if (trimmed(value).empty()) continue;
    out_values_.push_back(lowercase(composed(trimmed(value))));
    is_inverted_ = is_inverted_ ||
                   (roles.subject() != Subject::kNodes && parse_status(out_values_.back()) == true);
  }
}

bool ServiceStatus::is_uniform() const {
  for (size_t row = 1; row < roles_.records().size(); ++row) {
    if (!equal_ignoring_case(roles_.cell(row, kInService), roles_.cell(0, kInService)))
      return false;
  }
  return true;
}

bool ServiceStatus::is_in_service(size_t row) {
  if (!roles_[kInService]) return true;
  const std::string_view cell = roles_.cell(row, kInService);
  const std::string word = lowercase(cell);
  const std::optional<bool> known = parse_status(word);
  for (const Column& rival : roles_.rivals(kInService)) {
    const std::string_view other = roles_.records().cell(row, rival.index);
    const std::optional<bool> second =
        other.empty() ? std::nullopt : parse_status(lowercase(other));
    if (second && cell.empty()) return *second;
    if (second && known && second != known)
      roles_.refuse_rivals(row, kInService, roles_[kInService].index, rival.index);
    if (std::ranges::count(out_values_, lowercase(other)) > 0 && !second)
      return has_matched_ = true, false;
    if (!second && !other.empty()) warn_of_status(row, rival.index);
  }
  const bool is_link = roles_.subject() != Subject::kNodes;
  if (std::ranges::count(out_values_, word) > 0 && (is_link || !known)) {
    has_matched_ = true;
    return false;
  }
  if (known) return *known || is_inverted_;
  const bool is_position = is_link && is_among(word, "open opened closed");
  if (is_position && !out_values_.empty()) return true;
  // An open switch passes nothing, and an open valve everything.
  is_known_uniform_ = is_known_uniform_ || (is_position && is_uniform());
  if (is_position && !is_known_uniform_) {
    roles_.records().fail(row, fmt::format("status {} could mean in service or out of it; give "
                                           "--out-of-service open for switches, or "
                                           "--out-of-service closed for valves and pipes",
                                           in_quotes(cell)));
  }
  warn_of_status(row, roles_[kInService].index);
  return true;
}

void ServiceStatus::warn_of_status(size_t row, int column) {
  if (std::exchange(has_warned_, true)) return;
  const Records& records = roles_.records();
  warnings_.push_back(fmt::format(
      "{0}: {1} in column {2} is taken as in service; give --out-of-service {1} to drop such rows",
      records.place(row), in_quotes(records.cell(row, column)),
      in_quotes(records.columns()[column])));
}

void ServiceStatus::report_unmatched() const {
  if (out_values_.empty() || has_matched_) return;
  warnings_.push_back(
      roles_[kInService]
          ? fmt::format("no link has {} in column {}, so --out-of-service drops none",
                        in_quotes(out_values_[0]), in_quotes(roles_.header(kInService)))
          : "the links have no status, so --out-of-service drops none; name its column with "
            "--column in_service=NAME");
}

size_t CircuitCounter::of(size_t row) {
  const std::string_view cell = roles_.cell(row, kCircuits);
  for (const Column& rival : roles_.rivals(kCircuits)) {
    if (std::abs(real_or_nan(roles_.records().cell(row, rival.index)) - real_or_nan(cell)) > 1e-6)
      roles_.refuse_rivals(row, kCircuits, roles_[kCircuits].index, rival.index);
  }
  if (is_missing(cell)) return 1;
  const std::optional<Decimal> number =
      parse_decimal(cell, cell.find(',') == std::string_view::npos ? '.' : ',');
  const double value = number ? number->value() : 1;
  if (value < 0 || value > 10'000) {
    roles_.records().fail(row, fmt::format("{} in column {} is not a number of circuits; give one "
                                           "from 0 to 10000, or --column circuits=none",
                                           in_quotes(cell), in_quotes(roles_.header(kCircuits))));
  }
  // PyPSA counts a line of lower voltage as part of a circuit.
  const double count = value == 0 ? 0 : std::max(1.0, std::floor(value + 1e-6));
  if ((!number || std::abs(count - value) > 1e-6) && !std::exchange(has_warned_, true)) {
    warnings_.push_back(fmt::format(
        "{}: {} in column {} is not a whole number of circuits, and is taken as {}; correct it, or "
        "give --column circuits=none",
        roles_.records().place(row), in_quotes(cell), in_quotes(roles_.header(kCircuits)), count));
  }
  return static_cast<size_t>(count);
}

}  // namespace rarenet

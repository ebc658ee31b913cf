#include "host/io/schema/link_probabilities.hpp"

#include <fmt/core.h>

#include <cmath>

#include "host/base/strings.hpp"
#include "host/io/schema/doubts.hpp"
#include "host/io/schema/positions.hpp"

namespace rarenet {
namespace {

void refuse_unclear_probability(const Roles& roles, size_t row) {
  const int column = roles[Role::kUnclearProbability].index;
  if (is_missing(roles.records().cell(row, column))) return;
  roles.records().fail_at_header(fmt::format(
      "column {} could be the probability of failing or of working; give {} or {}",
      in_quotes(roles.header(Role::kUnclearProbability)), roles.option_for(Role::kQ, column),
      roles.option_for(Role::kAvailability, column)));
}

}  // namespace

LinkProbabilities::LinkProbabilities(LinkSource network, LinkSource table,
                                     const ModelOptions& options, Reading& reading)
    : network_(network),
      table_(table),
      options_(options),
      reading_(reading),
      own_data_(network.roles, network.document, options),
      table_data_(table.roles, table.document, options) {
  for (FailureData* const data : {&own_data_, &table_data_}) {
    data->other_repair_time = [this] { return repair_time(); };
    data->other_kilometres = [this] {
      const auto length = kilometres();
      return length ? std::optional(length->first) : std::nullopt;
    };
  }
}

void LinkProbabilities::read(size_t row, std::optional<size_t> table_row, Link& link) {
  row_ = row;
  table_row_ = table_row;
  link_ = &link;
  link.q = probability(link);
  link.mttr = repair_time();
}

double LinkProbabilities::probability(const Link& link) {
  if (table_row_) {
    if (const auto q = table_data_.probability(*table_row_, true)) return ++counts_[kTable], *q;
    refuse_unclear_probability(table_.roles, *table_row_);
  }
  const bool has_default =
      options_.link_q || options_.link_q_per_km || !link.states.empty() || !options_.links.empty();
  if (const auto q = own_data_.probability(row_, has_default)) return ++counts_[kOwnData], *q;
  refuse_unclear_probability(network_.roles, row_);
  if (!options_.demand.empty() && !link.states.empty()) return ++counts_[kOwnData], 0;
  if (const auto length = options_.link_q_per_km ? kilometres() : std::nullopt)
    return ++counts_[length->second], -std::expm1(-*options_.link_q_per_km * length->first);
  if (options_.link_q) return ++counts_[kDefault], *options_.link_q;
  if (counts_[kNothing]++ == 0) report_missing();
  return std::nan("");
}

std::optional<double> LinkProbabilities::repair_time() const {
  const std::optional<double> hours =
      table_row_ ? table_data_.repair_time(*table_row_) : std::nullopt;
  return hours ? hours : own_data_.repair_time(row_);
}

std::optional<std::pair<double, LinkProbabilities::Origin>> LinkProbabilities::kilometres() const {
  std::optional<double> length = table_row_ ? table_data_.kilometres(*table_row_) : std::nullopt;
  if (!length) length = own_data_.kilometres(row_);
  if (length) return std::pair(*length, kLength);
  const std::vector<Drawing>& drawings = network_.document.drawings;
  if (row_ < drawings.size() && drawings[row_].kilometres)
    return std::pair(*drawings[row_].kilometres, kDrawing);
  const auto& from = reading_.network.nodes[link_->source].position;
  const auto& to = reading_.network.nodes[link_->target].position;
  if (!reading_.network.geographic || !from || !to) return std::nullopt;
  return std::pair(great_circle_km(*from, *to), kCoordinates);
}

void LinkProbabilities::report_missing() const {
  const Roles& roles = table_row_ ? table_.roles : network_.roles;
  const size_t row = table_row_.value_or(row_);
  std::string cure = advice_on_failure_data(roles, options_);
  if (!cure.empty()) {
    cure = fmt::format("give {}; or give --link-q Q", cure);
  } else if (!options_.links.empty()) {
    cure = fmt::format("{} {}, or give --link-q Q", table_row_ ? "fill it in, in" : "add it to",
                       printable(options_.links));
  } else {
    cure =
        "give --link-q Q, or --links FILE, or name the column that holds it, as with --column "
        "q=NAME or --column q=POSITION";
  }
  const std::vector<Node>& nodes = reading_.network.nodes;
  const std::string message =
      fmt::format("the link from {} to {} has no failure data{}; {} (the columns are {})",
                  in_quotes(nodes[link_->source].id), in_quotes(nodes[link_->target].id),
                  options_.link_q_per_km ? ", length or coordinates" : "", cure, roles.listing());
  if (!options_.allow_incomplete) roles.records().fail(row, message);
  reading_.warnings.push_back(roles.records().place(row) + ": " + message);
}

void LinkProbabilities::write_notes() const {
  const auto note = [&](Origin origin, const char* what) {
    if (counts_[origin] > 0)
      reading_.notes.push_back(fmt::format("links with {}: {}", what, counts_[origin]));
  };
  note(kOwnData, "failure data of their own");
  note(kTable, "failure data from --links");
  note(kLength, network_.roles[Role::kLength].unit || table_.roles[Role::kLength].unit ||
                        !options_.length_unit.empty()
                    ? "q from their length"
                : network_.document.unstated_length_unit() == "m"
                    ? "q from their length, taken as metres"
                    : "q from their length, taken as km");
  note(kDrawing, "q from the length of their line on the map");
  note(kCoordinates, "q from the distance between their ends");
  note(kDefault, "the default q");
  note(kNothing, "no failure data");
  const size_t measured = counts_[kLength] + counts_[kDrawing] + counts_[kCoordinates];
  if ((options_.link_q || options_.link_q_per_km) && counts_[kOwnData] + counts_[kTable] > 0 &&
      counts_[kDefault] + measured == 0)
    reading_.warnings.emplace_back(
        "every link has failure data of its own, so --link-q and --link-q-per-km change nothing");
  if (options_.link_q_per_km && counts_[kDefault] > 0 && measured == 0) {
    reading_.warnings.emplace_back(
        "no link has a length or coordinates, so --link-q-per-km changes nothing");
  }
}

}  // namespace rarenet

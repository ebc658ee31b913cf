#include "host/io/links.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/io/failure_data.hpp"
#include "host/io/strings.hpp"

namespace rarenet {
namespace {

using enum Role;

/// Whether a status cell says "in service", where it is one of the words that we know.
std::optional<bool> parse_status(std::string_view cell) {
  const std::string word = lowercase(cell);
  for (const char* in : {"", "1", "1.0", "true", "yes", "on", "up", "in", "in service", "active"}) {
    if (word == in) return true;
  }
  for (const char* out : {"0", "0.0", "false", "no", "off", "out", "out of service", "inactive"}) {
    if (word == out) return false;
  }
  return std::nullopt;
}

/// A link's q: from its own data, else from its length, else the default.
class LinkProbabilities {
 public:
  LinkProbabilities(const Document& document, const Roles& roles, const ModelOptions& options,
                    Reading& reading)
      : roles_(roles), options_(options), reading_(reading), data_(roles, document, options) {}

  double of(size_t row, const Link& link) {
    if (const auto q = data_.probability(row)) return ++from_file_, *q;
    if (!is_missing(roles_.cell(row, kUnclearProbability))) {
      roles_.records().fail_at_header(
          fmt::format("column {0} could be the probability of failing or of working; give --column "
                      "q={0} or --column availability={0}",
                      in_quotes(roles_.header(kUnclearProbability))));
    }
    if (options_.link_q_per_km) {
      if (const auto km = kilometres(row, link)) return -std::expm1(-*options_.link_q_per_km * *km);
    }
    if (options_.link_q) return ++from_default_, *options_.link_q;
    if (without_ == 0) report_missing(row, link);
    ++without_;
    return std::nan("");
  }

  void write_notes() const {
    const auto note = [&](size_t count, const char* what) {
      if (count > 0) reading_.notes.push_back(fmt::format("links with {}: {}", what, count));
    };
    note(from_file_, "failure data of their own");
    note(from_length_, roles_[kLength].unit || !options_.length_unit.empty()
                           ? "q from their length"
                           : "q from their length, taken as km");
    note(from_coordinates_, "q from the distance between their ends");
    note(from_default_, "the default q");
    note(without_, "no failure data");
    const bool defaults_unused = (options_.link_q || options_.link_q_per_km) && from_file_ > 0 &&
                                 from_default_ + from_length_ + from_coordinates_ == 0;
    if (defaults_unused)
      reading_.warnings.emplace_back(
          "every link has failure data of its own, so --link-q and --link-q-per-km change nothing");
    if (options_.link_q_per_km && from_default_ > 0 && from_length_ + from_coordinates_ == 0) {
      reading_.warnings.emplace_back(
          "no link has a length or coordinates, so --link-q-per-km changes nothing");
    }
  }

 private:
  std::optional<double> kilometres(size_t row, const Link& link) {
    if (const auto length = data_.quantity(row, kLength)) {
      ++from_length_;
      return roles_[kLength].unit ? *length : *length * unstated_unit_;
    }
    const auto& from = reading_.network.nodes[link.source].position;
    const auto& to = reading_.network.nodes[link.target].position;
    if (!reading_.network.geographic || !from || !to) return std::nullopt;
    ++from_coordinates_;
    return great_circle_km(*from, *to);
  }

  void report_missing(size_t row, const Link& link) const {
    const std::vector<Node>& nodes = reading_.network.nodes;
    const std::string message = fmt::format(
        "the link from {} to {} has no failure data{}; give --link-q Q, or name the column that "
        "holds it, as with --column q=NAME or "
        "--column q=POSITION (the columns are {})",
        in_quotes(nodes[link.source].id), in_quotes(nodes[link.target].id),
        options_.link_q_per_km ? ", length or coordinates" : "", roles_.listing());
    if (!options_.allow_incomplete) roles_.records().fail(row, message);
    reading_.warnings.push_back(roles_.records().place(row) + ": " + message);
  }

  const Roles& roles_;
  const ModelOptions& options_;
  Reading& reading_;
  FailureData data_;
  double unstated_unit_ = kilometres_in(options_.length_unit).value_or(1);
  size_t from_file_ = 0;
  size_t from_length_ = 0;
  size_t from_coordinates_ = 0;
  size_t from_default_ = 0;
  size_t without_ = 0;
};

}  // namespace

std::vector<size_t> add_links(const Document& document, const Roles& roles,
                              const ModelOptions& options, NodeTable& nodes, Reading& reading) {
  const Records& records = document.links;
  if (records.size() == 0 && document.nodes.size() == 0)
    records.fail_at_header("no links found; list at least one");
  if (records.size() > kMostLinks)
    records.fail(kMostLinks, "more than the limit of 5 million links; split the network");
  if (records.size() > 0 && (!roles[kSource] || !roles[kTarget])) {
    records.fail_at_header(
        fmt::format("cannot tell which columns hold a link's ends; give --column source=NAME "
                    "--column target=NAME (the columns are {})",
                    roles.listing()));
  }
  LinkProbabilities probabilities(document, roles, options, reading);
  std::vector<size_t> rows;
  rows.reserve(records.size());
  reading.network.links.reserve(records.size());
  bool warned = false;
  for (size_t row = 0; row < records.size(); ++row) {
    const size_t source = nodes.end_of(roles, row, kSource);
    Link link{source, nodes.end_of(roles, row, kTarget), 0, std::string(roles.cell(row, kId))};
    if (roles[kInService]) {
      const std::optional<bool> in_service = parse_status(roles.cell(row, kInService));
      if (in_service == false) continue;
      if (!in_service && !std::exchange(warned, true)) {
        reading.warnings.push_back(
            fmt::format("{}: status {} is taken as in service; write 0 to leave a link out",
                        records.place(row), in_quotes(roles.cell(row, kInService))));
      }
    }
    link.q = probabilities.of(row, link);
    reading.network.links.push_back(std::move(link));
    rows.push_back(row);
  }
  probabilities.write_notes();
  if (rows.size() < records.size())
    reading.notes.push_back(
        fmt::format("links out of service, and dropped: {}", records.size() - rows.size()));
  return rows;
}

}  // namespace rarenet

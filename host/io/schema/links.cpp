#include "host/io/schema/links.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/base/strings.hpp"
#include "host/io/schema/amounts.hpp"
#include "host/io/schema/failure_data.hpp"
#include "host/io/schema/other_rows.hpp"
#include "host/io/schema/service.hpp"

namespace rarenet {
namespace {

using enum Role;

/// A link's q: from its own data, else from its length, else the default.
class LinkProbabilities {
 public:
  LinkProbabilities(const Document& document, const Roles& roles, const ModelOptions& options,
                    Reading& reading)
      : document_(document),
        roles_(roles),
        options_(options),
        reading_(reading),
        data_(roles, document, options) {}

  std::optional<double> repair_time(size_t row) const { return data_.repair_time(row); }

  double of(size_t row, const Link& link) {
    if (const auto q = data_.probability(
            row, options_.link_q || options_.link_q_per_km || !link.states.empty()))
      return ++from_file_, *q;
    if (!is_missing(roles_.cell(row, kUnclearProbability))) {
      roles_.records().fail_at_header(
          fmt::format("column {0} could be the probability of failing or of working; give --column "
                      "q={0} or --column availability={0}",
                      in_quotes(roles_.header(kUnclearProbability))));
    }
    if (!options_.demand.empty() && !link.states.empty()) return ++from_file_, 0;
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
    note(from_length_, roles_[kLength].unit || !options_.length_unit.empty() ? "q from their length"
                       : document_.unstated_length_unit() == "m"
                           ? "q from their length, taken as metres"
                           : "q from their length, taken as km");
    note(from_drawing_, "q from the length of their line on the map");
    note(from_coordinates_, "q from the distance between their ends");
    note(from_default_, "the default q");
    note(without_, "no failure data");
    const bool defaults_unused =
        (options_.link_q || options_.link_q_per_km) && from_file_ > 0 &&
        from_default_ + from_length_ + from_drawing_ + from_coordinates_ == 0;
    if (defaults_unused)
      reading_.warnings.emplace_back(
          "every link has failure data of its own, so --link-q and --link-q-per-km change nothing");
    if (options_.link_q_per_km && from_default_ > 0 &&
        from_length_ + from_drawing_ + from_coordinates_ == 0) {
      reading_.warnings.emplace_back(
          "no link has a length or coordinates, so --link-q-per-km changes nothing");
    }
  }

 private:
  std::optional<double> kilometres(size_t row, const Link& link) {
    if (const auto length = data_.kilometres(row)) return ++from_length_, length;
    if (row < document_.drawings.size() && document_.drawings[row].kilometres)
      return ++from_drawing_, document_.drawings[row].kilometres;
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

  const Document& document_;
  const Roles& roles_;
  const ModelOptions& options_;
  Reading& reading_;
  FailureData data_;
  size_t from_drawing_ = 0;
  size_t from_file_ = 0;
  size_t from_length_ = 0;
  size_t from_coordinates_ = 0;
  size_t from_default_ = 0;
  size_t without_ = 0;
};

}  // namespace

LinkRows add_links(const Document& document, const Roles& roles, const ModelOptions& options,
                   NodeTable& nodes, Reading& reading) {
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
  ServiceStatus status(roles, options.out_of_service, reading.warnings);
  Amounts amounts(roles, document, options, reading);
  CircuitCounter circuits(roles, reading.warnings);
  const std::vector<size_t> totals =
      document.is_table ? find_totals(roles, reading.warnings) : std::vector<size_t>();
  std::vector<Link>& links = reading.network.links;
  LinkRows rows;
  rows.of_link.reserve(records.size());
  links.reserve(records.size());
  for (size_t row = 0; row < records.size(); ++row) {
    if (std::ranges::binary_search(totals, row)) continue;
    const size_t source = nodes.end_of(roles, row, kSource);
    Link link{source, nodes.end_of(roles, row, kTarget), 0, std::string(roles.cell(row, kId))};
    if (row < document.drawings.size()) nodes.place_ends(link, document.drawings[row]);
    const bool is_in =
        status.is_in_service(row) && !nodes.is_out(link.source) && !nodes.is_out(link.target);
    const size_t count = is_in ? circuits.of(row) : 0;
    if (count == 0) {
      rows.dropped.push_back({row, std::move(link)});
      continue;
    }
    if (links.size() + count > kMostLinks)
      records.fail(row,
                   "more than the limit of 5 million links, with all circuits; split the network");
    amounts.read_link(row, link);
    link.q = probabilities.of(row, link);
    link.mttr = probabilities.repair_time(row);
    links.insert(links.end(), count - 1, link);
    links.push_back(std::move(link));
    rows.of_link.insert(rows.of_link.end(), count, row);
  }
  probabilities.write_notes();
  status.report_unmatched();
  if (!rows.dropped.empty())
    reading.notes.push_back(
        fmt::format("links out of service, and dropped: {}", rows.dropped.size()));
  return rows;
}

}  // namespace rarenet

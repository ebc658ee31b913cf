// From a table of candidates to a catalogue of purchases.
#include <fmt/core.h>

#include <cmath>
#include <map>

#include "host/base/files.hpp"
#include "host/base/notation.hpp"
#include "host/base/strings.hpp"
#include "host/io/formats/formats.hpp"
#include "host/io/schema/directions.hpp"
#include "host/io/schema/doubts.hpp"
#include "host/io/schema/failure_data.hpp"
#include "host/io/schema/node_names.hpp"
#include "host/io/schema/other_rows.hpp"
#include "host/io/schema/positions.hpp"
#include "host/io/schema/shared_unit.hpp"
#include "host/model/names.hpp"
#include "host/model/transport.hpp"
#include "rarenet/plan.hpp"

namespace rarenet {
namespace {

using enum Role;

class CandidateReader {
 public:
  CandidateReader(const Document& document, const Network& network, const ModelOptions& options,
                  const ColumnChoices& choices)
      : network_(network),
        options_(options),
        records_(document.groups),
        roles_(records_, Subject::kCandidates, choices, options),
        data_(roles_, document, options),
        nodes_(network.nodes),
        names_(known_),
        link_names_(link_names(network)),
        unit_(amount_unit_named(network.unit)) {
    const Column& capacities = roles_[kCapacity];
    if (!unit_ && !capacities.units_in_cells.empty())
      unit_ = capacities.named_unit.value_or(capacities.units_in_cells[0]);
    for (const Node& node : network.nodes) known_[names_.add(node.id)].label = node.label;
    for (const Text& text : document.texts) {
      if (!text.warning.empty()) catalogue_.warnings.push_back(text.warning);
    }
    std::ranges::copy(document.warnings, std::back_inserter(catalogue_.warnings));
    std::ranges::move(doubts_about(roles_, options), std::back_inserter(catalogue_.warnings));
  }

  Catalogue read() {
    if (!roles_[kCost])
      records_.fail_at_header("no column holds the cost; head it cost, or give --column cost=NAME");
    if (records_.size() == 0) records_.fail_at_header("no candidates; list one in each row");
    for (size_t row = 0; row < records_.size(); ++row) read_row(row);
    for (const auto& [id, site] : sites_) {
      if (site.links > 1) continue;
      catalogue_.warnings.push_back(fmt::format(
          "{}: {} is taken as a new site, but only one link reaches it, so it cannot help; correct "
          "the name, or add a link.{}",
          records_.place(site.row), in_quotes(catalogue_.sites[site.index]), names_.nearest(id)));
    }
    return std::move(catalogue_);
  }

 private:
  struct Site {
    size_t index;
    size_t row;
    int links = 0;
  };

  std::string_view filled(size_t row, Role role) const {
    const std::string_view cell = roles_.cell(row, role);
    return cell == "-" ? "" : cell;
  }

  /// A row of totals may count the ends above it.
  bool is_count(std::string_view cell) { return looks_numeric(cell) && !names_.knows(cell); }

  void read_row(size_t row) {
    const bool is_new = !filled(row, kSource).empty() || !filled(row, kTarget).empty();
    const int kinds =
        static_cast<int>(is_new) +
        static_cast<int>(std::ranges::count_if(std::array{kLink, kNode, kGroup}, [&](Role role) {
          return !filled(row, role).empty();
        }));
    const bool has_two_ends = !filled(row, kSource).empty() && !filled(row, kTarget).empty() &&
                              !(is_count(filled(row, kSource)) && is_count(filled(row, kTarget)));
    const bool names_totals = kinds == 1 && !is_new && is_total(named_in(row)) &&
                              roles_.cell(row, kName).empty() && row + 1 == records_.size();
    if (((kinds == 0 || (is_new && !has_two_ends)) &&
         seems_totals(records_, row, roles_.cell(row, kName))) ||
        names_totals) {
      catalogue_.warnings.push_back(totals_warning(records_, row));
      return;
    }
    if (kinds == 0 && row == 0 && !looks_numeric(split_currency(roles_.cell(row, kCost)).first) &&
        roles_.cell(row, kName).empty()) {
      catalogue_.warnings.push_back(records_.place(row) + ": skipped as a row of units");
      return;
    }
    if (kinds != 1) {
      records_.fail(row, fmt::format("this row names {}; fill in either source and target for a "
                                     "new link, or one of link, node and group",
                                     kinds == 0 ? "nothing to buy" : "several things"));
    }
    Purchase own{std::string(roles_.cell(row, kName))};
    if (is_new) {
      own.links.push_back(new_link(row));
    } else {
      own.improvements = improvements(row);
    }
    const std::optional<double> cost = cost_in(row);
    // A row with no cost and no new name continues the one above, as under merged cells.
    const bool continues = !cost && !catalogue_.purchases.empty() && roles_[kName] &&
                           (own.name.empty() || own.name == catalogue_.purchases[current_].name);
    if (!cost && !continues)
      records_.fail(
          row, "this row has no cost; fill it in, with 0 if another row of that name has it all");
    if (own.name.empty() && !continues)
      own.name =
          fmt::format("{}, row {}", is_new ? ends_text(row) : std::string(named_in(row)), row + 1);
    if (!continues)
      current_ = by_name_.emplace(lowercase(own.name), catalogue_.purchases.size()).first->second;
    if (current_ == catalogue_.purchases.size()) catalogue_.purchases.push_back({own.name});
    Purchase& purchase = catalogue_.purchases[current_];
    purchase.cost += cost.value_or(0);
    for (Link& link : own.links) {
      link.id = purchase.links.empty()
                    ? purchase.name
                    : fmt::format("{} #{}", purchase.name, purchase.links.size() + 1);
      // The network's own links keep their names.
      while (std::ranges::count(link_names_, link.id) > 0) link.id += " (new)";
      purchase.links.push_back(std::move(link));
    }
    std::ranges::copy(own.improvements, std::back_inserter(purchase.improvements));
  }

  std::string ends_text(size_t row) const {
    return fmt::format("{} to {}", roles_.cell(row, kSource), roles_.cell(row, kTarget));
  }
  Role role_in(size_t row) const {
    return !filled(row, kLink).empty() ? kLink : !filled(row, kNode).empty() ? kNode : kGroup;
  }
  std::string_view named_in(size_t row) const { return roles_.cell(row, role_in(row)); }

  std::optional<double> cost_in(size_t row) {
    const std::string_view currency = split_currency(roles_.cell(row, kCost)).second;
    if (!currency.empty() && !currency_.empty() && currency != currency_)
      records_.fail(
          row,
          fmt::format("this cost is in {}, but an earlier one in {}; give them all in one currency",
                      currency, currency_));
    if (!currency.empty()) currency_ = currency;
    const std::optional<double> cost = data_.agreed(row, kCost, [&](const Column& column) {
      const auto figure = data_.figure(row, kCost, column);
      return figure ? std::optional(figure->number.value()) : std::nullopt;
    });
    if (cost && !(*cost >= 0 && std::isfinite(*cost)))
      records_.fail(row, fmt::format("the cost {} is negative or endless; give one from 0 up",
                                     in_quotes(roles_.cell(row, kCost))));
    return cost;
  }

  std::optional<AmountUnit> unit_if_comparable(Role role) const {
    const Column& column = roles_[role];
    const std::optional<AmountUnit> own =
        column.units_in_cells.empty() ? column.named_unit : column.units_in_cells[0];
    return own && unit_ && own->measure != unit_->measure ? own : unit_;
  }

  /// Without a demand, one that cannot be compared with the network's amounts is kept as it is.
  std::optional<double> capacity_in(size_t row, Role role = kCapacity) const {
    const std::optional<double> capacity =
        data_.amount(row, role, network_.demand ? unit_ : unit_if_comparable(role));
    if (capacity && *capacity < 0)
      records_.fail(row, "this capacity is negative; give one from 0 up, or inf");
    return capacity;
  }

  size_t end_in(size_t row, Role role) {
    const std::string_view name = filled(row, role);
    if (name.empty())
      records_.fail(row, fmt::format("this link has no {}; fill it in", name_of(role)));
    if (names_.knows(name)) return names_.resolve(name, [&] { return records_.place(row); });
    const auto [site, is_new] =
        sites_.emplace(lowercase(without_point_zero(name)), Site{catalogue_.sites.size(), row});
    if (is_new) catalogue_.sites.emplace_back(without_point_zero(name));
    ++site->second.links;
    return network_.nodes.size() + site->second.index;
  }

  std::optional<double> default_q(size_t row, const Link& link) const {
    if (!options_.link_q_per_km) return options_.link_q;
    std::optional<double> km = data_.kilometres(row);
    if (!km && network_.geographic && std::max(link.source, link.target) < nodes_.size() &&
        nodes_[link.source].position && nodes_[link.target].position)
      km = great_circle_km(*nodes_[link.source].position, *nodes_[link.target].position);
    return km ? -std::expm1(-*options_.link_q_per_km * *km) : options_.link_q;
  }

  Link new_link(size_t row) {
    const size_t source = end_in(row, kSource);
    Link link{source, end_in(row, kTarget)};
    std::optional<double> q = data_.probability(row, options_.link_q || options_.link_q_per_km);
    if (!q) q = default_q(row, link);
    if (!q)
      records_.fail(row, "this new link has no failure data; fill in its q, or give --link-q Q");
    link.q = *q;
    link.mttr = data_.repair_time(row) ? data_.repair_time(row) : options_.mttr;
    link.capacity = capacity_in(row);
    if (!link.capacity) link.capacity = default_capacity(options_, network_);
    link.reverse_capacity = capacity_in(row, kReverseCapacity);
    if (network_.demand && !link.capacity)
      records_.fail(row, "this new link has no capacity; fill it in, or give --link-capacity C");
    const LinkDirection direction = marked_direction(roles_, row);
    if (network_.directed && direction == LinkDirection::kUnreadable)
      records_.fail(row, fmt::format("{} is not a direction; write 1 for one-way and 0 for two-way",
                                     in_quotes(roles_.cell(row, kOneWay))));
    link.one_way =
        direction >= LinkDirection::kBoth ? is_one_way(direction) : !(link.reverse_capacity > 0.0);
    if (network_.directed && direction == LinkDirection::kBackward) turn_round(link);
    return link;
  }

  /// Several links, if they are the circuits of one row.
  std::vector<size_t> components_in(size_t row) {
    const Role role = role_in(row);
    const std::string_view name = named_in(row);
    if (role == kNode) return {names_.resolve(name, [&] { return records_.place(row); })};
    std::vector<std::string_view> known(link_names_.begin(), link_names_.end());
    if (role == kGroup) {
      known.clear();
      for (const Group& group : network_.groups) known.emplace_back(group.name);
    }
    const auto other_names = [&](size_t index) -> std::vector<std::string> {
      if (role == kGroup) return {std::string(known[index])};
      const Link& link = network_.links[index];
      return {link_names_[index],
              link.id,
              ends_of(network_, link),
              ends_of(network_, {link.target, link.source}),
              nodes_[link.source].id + "-" + nodes_[link.target].id,
              nodes_[link.target].id + "-" + nodes_[link.source].id};
    };
    std::vector<size_t> found;
    if (const auto exact = std::ranges::find(known, name); exact != known.end())
      return {static_cast<size_t>(exact - known.begin())};
    const std::string folded = lowercase(without_point_zero(name));
    for (size_t index = 0; index < known.size(); ++index) {
      if (std::ranges::any_of(other_names(index),
                              [&](const std::string& other) { return lowercase(other) == folded; }))
        found.push_back(index);
    }
    if (found.empty()) {
      records_.fail(
          row,
          fmt::format("no {} is called {}; correct the name{}.{}", name_of(role), in_quotes(name),
                      role == kLink ? ", or give source and target if it is new" : "",
                      suggestions(name, known)));
    }
    const auto is_a_circuit = [&](size_t index) {
      return role == kLink && network_.links[index].id == name &&
             ends_of(network_, network_.links[index]) ==
                 ends_of(network_, network_.links[found[0]]);
    };
    if (found.size() > 1 && !std::ranges::all_of(found, is_a_circuit))
      records_.fail(row, fmt::format("{} could be {} or {}; name one", in_quotes(name),
                                     in_quotes(known[found[0]]), in_quotes(known[found[1]])));
    return found;
  }

  std::vector<Improvement> improvements(size_t row) {
    const Role role = role_in(row);
    const auto kind = role == kLink   ? Component::Kind::kLink
                      : role == kNode ? Component::Kind::kNode
                                      : Component::Kind::kGroup;
    const std::vector<size_t> found = components_in(row);
    const std::optional<double> capacity = capacity_in(row);
    Improvement given{kind,
                      0,
                      data_.probability(row, capacity.has_value()),
                      capacity,
                      data_.repair_time(row),
                      capacity_in(row, kReverseCapacity)};
    if (role == kLink) {
      const Link& link = network_.links[found[0]];
      if (given.reverse_capacity && !given.capacity) given.capacity = link.capacity.value_or(0);
      // A lone capacity holds both ways, unless the link cannot be used backward.
      if (!roles_[kReverseCapacity] && link.reverse_capacity > 0.0)
        given.reverse_capacity = given.capacity;
    }
    if (!given.q && !given.capacity)
      records_.fail(row,
                    "this row improves nothing; fill in the q or the capacity that it leads to");
    if ((given.capacity || given.reverse_capacity) && role != kLink)
      records_.fail(row, "only a link has a capacity; leave it empty, or name a link");
    const bool helps = (given.q && *given.q < probability_in(network_, kind, found[0])) ||
                       (network_.demand && given.capacity &&
                        (given.capacity > network_.links[found[0]].capacity ||
                         given.reverse_capacity > capacity_back(network_.links[found[0]])));
    if (!helps) {
      catalogue_.warnings.push_back(fmt::format(
          "{}: {} {} is no better for this; give the q or the capacity that it would have "
          "afterwards{}",
          records_.place(row), name_of(role), in_quotes(named_in(row)),
          given.capacity && !network_.demand ? ", and --demand for a capacity to count" : ""));
    }
    std::vector<Improvement> all(found.size(), given);
    for (size_t i = 0; i < found.size(); ++i) all[i].index = found[i];
    return all;
  }

  const Network& network_;
  const ModelOptions& options_;
  const Records& records_;
  Roles roles_;
  FailureData data_;
  const std::vector<Node>& nodes_;
  std::vector<Node> known_;  // Only their names.
  NodeNames names_;
  std::vector<std::string> link_names_;
  std::optional<AmountUnit> unit_;
  Catalogue catalogue_;
  std::map<std::string, size_t> by_name_;
  std::map<std::string, Site> sites_;
  size_t current_ = 0;
  std::string_view currency_;
};

}  // namespace

Catalogue parse_candidates(std::string bytes, const std::string& name, const Network& network,
                           const ModelOptions& options) {
  ColumnChoices choices = parse_choices(options.columns);
  // What is set aside in the network's file is not set aside here.
  std::erase_if(choices, [](const auto& choice) { return choice.second == "none"; });
  const Document document =
      read_side_table(std::move(bytes), name, Subject::kCandidates, options.encoding, choices);
  return CandidateReader(document, network, options, choices).read();
}

Catalogue read_candidates(const std::string& path, const Network& network,
                          const ModelOptions& options) {
  return parse_candidates(read_bytes(path), path == "-" ? "standard input" : path, network,
                          options);
}

}  // namespace rarenet

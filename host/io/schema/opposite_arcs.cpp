#include "host/io/schema/opposite_arcs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "host/base/lists.hpp"
#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/schema/directions.hpp"

namespace rarenet {
namespace {

constexpr int kUnpaired = -1;

/// For each link, one that runs the other way between the same nodes. Among parallel arcs, those
/// of like probability are paired.
std::vector<int> find_partners(const Network& network, const std::vector<char>& eligible) {
  const std::vector<Link>& links = network.links;
  auto by_lower_end = Lists<int>::grouped(count_of(network.nodes), [&](auto emit) {
    for (int i = 0; i < count_of(links); ++i) {
      if (eligible[i] != 0) emit(static_cast<int>(std::min(links[i].source, links[i].target)), i);
    }
  });
  const auto far_end = [&](int i) { return std::max(links[i].source, links[i].target); };
  const auto backward = [&](int i) { return links[i].source > links[i].target; };
  std::vector<int> partners(links.size(), kUnpaired);
  for (int node = 0; node < by_lower_end.size(); ++node) {
    const auto end = by_lower_end.items.begin() + by_lower_end.starts[node + 1];
    auto first = by_lower_end.items.begin() + by_lower_end.starts[node];
    std::ranges::sort(first, end, {}, [&](int i) {
      return std::tuple(far_end(i), backward(i), std::fmax(links[i].q, -1), i);
    });
    while (first != end) {
      const auto last =
          std::find_if(first, end, [&](int i) { return far_end(i) != far_end(*first); });
      const auto middle = std::find_if(first, last, backward);
      for (auto a = first, b = middle; a != middle && b != last; ++a, ++b) {
        partners[*a] = *b;
        partners[*b] = *a;
      }
      first = last;
    }
  }
  return partners;
}

/// Each way keeps its own capacity. False if states stand in the way, and the lower one holds.
bool merge_capacities(Link& link, const Link& opposite) {
  if (!opposite.capacity) return true;
  const bool differ = link.capacity && link.capacity != opposite.capacity;
  if (!link.capacity || !link.states.empty() || !opposite.states.empty()) {
    if (!link.capacity || opposite.capacity < link.capacity) {
      link.capacity = opposite.capacity;
      link.states = opposite.states;
    }
    return !differ;
  }
  link.capacity = std::min(*link.capacity, opposite.reverse_capacity.value_or(kNoLimit));
  link.reverse_capacity = std::min(*opposite.capacity, link.reverse_capacity.value_or(kNoLimit));
  if (link.reverse_capacity == link.capacity) link.reverse_capacity.reset();
  return true;
}

LinkAliases merge_partners(const Document& document, std::vector<size_t>& rows,
                           const std::vector<int>& partners, Reading& reading) {
  std::vector<Link>& links = reading.network.links;
  std::vector<size_t> new_index(links.size());
  LinkAliases aliases;
  size_t kept = 0;
  bool warned = false;
  bool warned_of_capacity = !reading.network.demand;
  for (int i = 0; i < count_of(links); ++i) {
    if (partners[i] == kUnpaired || partners[i] > i) {
      new_index[i] = kept;
      rows[kept] = rows[i];
      std::swap(links[kept++], links[i]);
      continue;
    }
    Link& first = links[new_index[partners[i]]];
    if (std::abs(first.q - links[i].q) > 1e-9 * first.q && !std::exchange(warned, true)) {
      reading.warnings.push_back(
          document.links.place(rows[i]) +
          ": the two directions of a link have different failure data; the worse is used");
    }
    if (links[i].mttr && (!first.mttr || links[i].q > first.q)) first.mttr = links[i].mttr;
    first.q = std::fmax(first.q, links[i].q);
    if (!merge_capacities(first, links[i]) && !std::exchange(warned_of_capacity, true)) {
      reading.warnings.push_back(
          document.links.place(rows[i]) +
          ": the two directions of a link have different capacities and states; the "
          "lower capacity is used, so give --directed if they are one-way");
    }
    if (!links[i].id.empty() && links[i].id != first.id)
      aliases.emplace_back(links[i].id, new_index[partners[i]]);
  }
  reading.warnings.push_back(
      fmt::format("merged {} pairs of opposite arcs into one link each; if they are separate "
                  "links, give --opposite-arcs keep",
                  links.size() - kept));
  links.resize(kept);
  rows.resize(kept);
  return aliases;
}

[[noreturn]] void refuse_arc(const Document& document, size_t row, const Network& network,
                             const Link& link, const char* why) {
  document.links.fail(
      row,
      fmt::format(
          "{}, and the arc from {} to {} has no opposite; give "
          "--directed to follow arcs one way, or --undirected to take them as two-way links",
          why, in_quotes(network.nodes[link.source].id), in_quotes(network.nodes[link.target].id)));
}

/// By link, from a column of directions; empty if there is none.
std::vector<char> marked_one_way(const Roles& roles, const std::vector<size_t>& rows,
                                 Reading& reading) {
  if (!roles[Role::kOneWay]) return {};
  std::vector<char> marks;
  marks.reserve(rows.size());
  bool warned = false;
  for (const size_t row : rows) {
    const std::string_view cell = roles.cell(row, Role::kOneWay);
    const LinkDirection direction = marked_direction(roles, row);
    if (direction == LinkDirection::kUnreadable && !std::exchange(warned, true)) {
      reading.warnings.push_back(
          fmt::format("{}: direction {} is taken as two-way; write 1 for one-way and 0 for two-way",
                      roles.records().place(row), in_quotes(cell)));
    }
    marks.push_back(static_cast<char>(is_one_way(direction)));
  }
  return marks;
}

/// A table with a column of directions lists a link once each way, with the same mark on both
/// rows. Empty if no row has such a partner.
std::vector<int> partners_by_mark(const Network& network, const std::vector<char>& is_proper,
                                  const std::vector<char>& marks) {
  std::vector<int> partners(marks.size(), kUnpaired);
  for (const int mark : {0, 1}) {
    std::vector<char> eligible(marks.size());
    for (size_t i = 0; i < marks.size(); ++i)
      eligible[i] = static_cast<char>(is_proper[i] != 0 && marks[i] == mark);
    std::ranges::transform(partners, find_partners(network, eligible), partners.begin(),
                           [](int a, int b) { return std::max(a, b); });
  }
  if (std::ranges::count(partners, kUnpaired) == std::ssize(partners)) partners.clear();
  return partners;
}

/// What a link's capacities say, where its row has one for each way.
LinkDirection direction_by_capacity(const Link& link) {
  if (!link.reverse_capacity) return LinkDirection::kUnstated;
  return link.reverse_capacity == 0.0 ? LinkDirection::kForward
         : link.capacity == 0.0       ? LinkDirection::kBackward
                                      : LinkDirection::kBoth;
}

void warn_of_signs(const Roles& roles, const std::vector<size_t>& rows, const ModelOptions& options,
                   Reading& reading) {
  const CostSigns signs(roles);
  if (!signs || options.undirected) return;
  const auto count =
      std::ranges::count_if(rows, [&](size_t row) { return is_one_way(signs.of(row, false)); });
  if (count == 0 && !options.directed) return;
  reading.warnings.push_back(
      fmt::format("{}: a negative cost or reverse_cost makes {} links one-way, as in pgRouting, {}",
                  roles.records().header_place(), count,
                  options.directed ? "and the others are two-way; give --column one_way=none if "
                                     "each runs only from its source"
                                   : "but they are taken as two-way; give --directed to follow "
                                     "them, or --undirected if that is right"));
}

/// With --directed.
LinkAliases follow_directions(const Document& document, const Roles& roles,
                              std::vector<size_t>& rows, const ModelOptions& options,
                              Reading& reading) {
  std::vector<Link>& links = reading.network.links;
  std::vector<char> is_two_way(rows.size());
  const CostSigns signs(roles);
  for (size_t i = 0; i < rows.size(); ++i) {
    const std::string_view cell = roles.cell(rows[i], Role::kOneWay);
    LinkDirection direction = signs ? signs.of(rows[i], true) : marked_direction(roles, rows[i]);
    if (direction == LinkDirection::kUnstated) direction = direction_by_capacity(links[i]);
    if (direction == LinkDirection::kUnreadable) {
      document.links.fail(rows[i],
                          fmt::format("{} in column {} is not a direction; write 1 for one-way and "
                                      "0 for two-way, or give --column one_way=none",
                                      in_quotes(cell), in_quotes(roles.header(Role::kOneWay))));
    }
    if (direction == LinkDirection::kBackward) turn_round(links[i]);
    // In a file that mixes the two kinds, each link is what the file says.
    const bool is_arc =
        document.against_default.empty() ||
        document.directed != std::ranges::binary_search(document.against_default, rows[i]);
    links[i].one_way = direction != LinkDirection::kUnstated ? is_one_way(direction)
                       : document.one_way.empty()            ? is_arc
                                                             : document.one_way[rows[i]] != 0;
    is_two_way[i] = static_cast<char>(!links[i].one_way && links[i].source != links[i].target);
  }
  if (options.opposite_arcs == "keep" || document.opposites == Opposites::kParallel) return {};
  const std::vector<int> partners = find_partners(reading.network, is_two_way);
  if (std::ranges::count(partners, kUnpaired) == std::ssize(partners)) return {};
  return merge_partners(document, rows, partners, reading);
}

}  // namespace

LinkAliases settle_directions(const Document& document, const Roles& roles,
                              std::vector<size_t>& rows, const ModelOptions& options,
                              Reading& reading) {
  warn_of_signs(roles, rows, options, reading);
  if (options.directed) return follow_directions(document, roles, rows, options, reading);
  const Network& network = reading.network;
  std::vector<char> is_proper(rows.size());
  std::vector<char> is_arc(rows.size());
  for (size_t i = 0; i < rows.size(); ++i) {
    is_proper[i] = static_cast<char>(network.links[i].source != network.links[i].target);
    is_arc[i] = static_cast<char>(
        is_proper[i] != 0 &&
        document.directed != std::ranges::binary_search(document.against_default, rows[i]));
  }
  const bool has_arcs = std::ranges::count(is_arc, 1) > 0;
  const std::vector<char> marks =
      has_arcs ? std::vector<char>() : marked_one_way(roles, rows, reading);
  const std::vector<int> marked = document.declares_undirected || marks.empty()
                                      ? std::vector<int>()
                                      : partners_by_mark(network, is_proper, marks);
  if (!marked.empty()) {
    for (size_t i = 0; i < rows.size() && !options.undirected; ++i) {
      if (marks[i] != 0 && is_proper[i] != 0 && marked[i] == kUnpaired)
        refuse_arc(document, rows[i], network, network.links[i],
                   "links are listed once each way, this row is one-way");
    }
    return options.opposite_arcs == "keep" ? LinkAliases()
                                           : merge_partners(document, rows, marked, reading);
  }
  if (const auto first = std::ranges::find(marks, 1); first != marks.end() && !options.undirected) {
    reading.warnings.push_back(
        fmt::format("{}: column {} marks {} links as one-way, but they are taken as two-way; give "
                    "--directed to follow them, or --undirected if that is right",
                    document.links.place(rows[first - marks.begin()]),
                    in_quotes(roles.header(Role::kOneWay)), std::ranges::count(marks, 1)));
  }
  const std::vector<char>& eligible = has_arcs ? is_arc : is_proper;
  const std::vector<int> partners = find_partners(network, eligible);
  size_t paired = 0;
  size_t single = 0;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (eligible[i] == 0) continue;
    ++(partners[i] == kUnpaired ? single : paired);
    if (partners[i] != kUnpaired || !has_arcs || options.undirected) continue;
    refuse_arc(document, rows[i], network, network.links[i], "the file is directed");
  }
  if (paired == 0 || options.opposite_arcs == "keep") return {};
  if (has_arcs || (single == 0 && document.opposites == Opposites::kUnstated))
    return merge_partners(document, rows, partners, reading);
  if (paired > single) {
    reading.warnings.push_back(
        fmt::format("{} pairs of links run opposite ways, and count as parallel links; if each "
                    "pair is one link, list it once",
                    paired / 2));
  }
  return {};
}

}  // namespace rarenet

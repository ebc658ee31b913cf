#include "host/io/schema/link_data.hpp"

#include <fmt/core.h>

#include <unordered_map>

#include "host/base/lists.hpp"
#include "host/base/strings.hpp"
#include "host/io/schema/other_rows.hpp"

namespace rarenet {
namespace {

using enum Role;

class LinkJoiner {
 public:
  LinkJoiner(const Roles& table, const Roles& network,
             const std::vector<std::optional<Link>>& links, NodeNames& nodes, Reading& reading)
      : table_(table),
        records_(table.records()),
        network_(network),
        links_(links),
        nodes_(nodes),
        reading_(reading),
        joined_(links.size()) {}

  std::vector<std::optional<JoinedRow>> join() {
    if (records_.size() == 0)
      records_.fail_at_header("no links; list one in each row, with its failure data or capacity");
    choose_key();
    const bool has_ends = table_[kSource] && table_[kTarget];
    if (!key_ && !has_ends) {
      records_.fail_at_header(
          fmt::format("cannot tell which column names the link; give --column link=NAME, or "
                      "columns source and target (the columns are {})",
                      table_.listing()));
    }
    std::map<Ends, std::vector<JoinedRow>> named_by_ends;
    for (size_t row = 0; row < records_.size(); ++row) {
      const std::string_view name = key_ ? table_.cell(row, *key_) : "";
      const auto named = by_name_.find(key_of(name));
      if (named != by_name_.end()) {
        join_by_name(row, named->second);
      } else if (seems_totals(records_, row, name) && !has_known_ends(row)) {
        reading_.warnings.push_back(totals_warning(records_, row));
      } else if (has_ends && (name.empty() || matches_ == 0)) {
        const auto [source, target] = ends_in(row);
        named_by_ends[std::minmax(source, target)].push_back({row, source > target});
      } else {
        refuse_name(row, name);
      }
    }
    for (const auto& [ends, rows] : named_by_ends) join_by_ends(ends, rows);
    return std::move(joined_);
  }

 private:
  using Ends = std::pair<size_t, size_t>;
  using Index = std::unordered_map<std::string, std::vector<size_t>>;

  static std::string key_of(std::string_view name) { return std::string(without_point_zero(name)); }

  /// Made only if it is needed.
  std::map<Ends, std::vector<size_t>>& by_ends() {
    const bool is_made = !by_ends_.empty();
    for (size_t row = 0; row < links_.size() && !is_made; ++row) {
      if (links_[row])
        by_ends_[std::minmax(links_[row]->source, links_[row]->target)].push_back(row);
    }
    return by_ends_;
  }

  /// The names that results give to links with no id: "A-B", or "A-B#2" among parallel ones.
  Index names_from_ends() {
    Index index;
    const std::vector<Node>& nodes = reading_.network.nodes;
    for (const auto& [ends, rows] : by_ends()) {
      for (size_t i = 0; i < rows.size(); ++i) {
        const std::string name =
            nodes[links_[rows[i]]->source].id + "-" + nodes[links_[rows[i]]->target].id;
        index[name].push_back(rows[i]);
        index[fmt::format("{}#{}", name, i + 1)].push_back(rows[i]);
      }
    }
    return index;
  }

  /// pandapower's link "line 3" is 3 in a column called "line" or "line id".
  void add_bare_indices(Index& index) const {
    const Column& key = table_[kLink] ? table_[kLink] : table_[kId];
    if (!key || table_.headers()[key.index].words.empty()) return;
    const std::string prefix = table_.headers()[key.index].words[0] + " ";
    Index bare;
    for (const auto& [name, rows] : index) {
      if (name.starts_with(prefix)) bare.emplace(name.substr(prefix.size()), rows);
    }
    index.merge(bare);
  }

  /// The table's column and the network's that have most names in common.
  void choose_key() {
    const auto consider = [&](Index index) {
      bool is_best = false;
      for (const Role role : {kLink, kId}) {
        size_t matches = 0;
        for (size_t row = 0; table_[role] && row < records_.size(); ++row)
          matches += index.contains(key_of(table_.cell(row, role))) ? 1 : 0;
        if (!table_[role] || (key_ && matches <= matches_)) continue;
        key_ = role;
        matches_ = matches;
        is_best = true;
      }
      if (is_best) by_name_ = std::move(index);
    };
    std::vector<int> columns;
    if (network_[kId]) columns.push_back(network_[kId].index);
    for (int column = 0; column < count_of(network_.headers()); ++column) {
      if (column != network_[kId].index &&
          is_among(network_.headers()[column].stem, "name label branchrow") && columns.size() < 4)
        columns.push_back(column);
    }
    for (const int column : columns) {
      if (matches_ == records_.size()) return;
      Index index(links_.size());
      for (size_t row = 0; row < links_.size(); ++row) {
        if (links_[row]) index[key_of(network_.records().cell(row, column))].push_back(row);
      }
      index.erase("");
      add_bare_indices(index);
      consider(std::move(index));
    }
    if (matches_ < records_.size() && (table_[kLink] || table_[kId])) consider(names_from_ends());
  }

  [[noreturn]] void refuse_name(size_t row, std::string_view name) const {
    if (name.empty()) records_.fail(row, "this row names no link; fill it in, or remove the row");
    std::vector<std::string_view> known;
    known.reserve(by_name_.size());
    for (const auto& entry : by_name_) known.push_back(entry.first);
    records_.fail(
        row,
        fmt::format(
            "no link is called {}; correct the name, or name the links by source and target.{}",
            in_quotes(name), suggestions(name, known)));
  }

  bool has_known_ends(size_t row) {
    return table_[kSource] && table_[kTarget] && nodes_.knows(table_.cell(row, kSource)) &&
           nodes_.knows(table_.cell(row, kTarget));
  }

  Ends ends_in(size_t row) {
    const auto place = [&] { return records_.place(row); };
    const size_t source = nodes_.resolve(table_.cell(row, kSource), place);
    return {source, nodes_.resolve(table_.cell(row, kTarget), place)};
  }

  void attach(size_t link, JoinedRow row) {
    if (joined_[link])
      records_.fail(row.row,
                    fmt::format("this link is already listed at {}; keep one row for each link",
                                records_.place(joined_[link]->row)));
    joined_[link] = row;
  }

  void join_by_name(size_t row, const std::vector<size_t>& named) {
    const std::string_view name = table_.cell(row, *key_);
    const Link& first = *links_[named[0]];
    const Ends ends = has_known_ends(row) ? ends_in(row) : Ends{first.source, first.target};
    size_t count = 0;
    for (const size_t link : named) {
      const Link& own = *links_[link];
      if (std::minmax(own.source, own.target) != std::minmax(ends.first, ends.second)) continue;
      attach(link, {row, own.source != ends.first});
      ++count;
    }
    if (count == 0)
      records_.fail(
          row, fmt::format("link {} has other ends at {}; correct the row, or give "
                           "--column {}=none to go by the ends",
                           in_quotes(name), network_.records().place(named[0]), name_of(*key_)));
    if (count < named.size() && !has_known_ends(row))
      records_.fail(
          row,
          fmt::format(
              "{} links are called {}; give them different ids, or add columns source and target",
              named.size(), in_quotes(name)));
  }

  /// One row serves all the links between its ends. As many rows as links go to them in order,
  /// those that run the same way first.
  void join_by_ends(Ends ends, std::vector<JoinedRow> rows) {
    std::vector<size_t> links = by_ends()[ends];
    std::erase_if(links, [&](size_t link) { return joined_[link].has_value(); });
    if (links.empty() || (rows.size() > 1 && rows.size() != links.size())) {
      const size_t row = rows.back().row;
      records_.fail(row,
                    fmt::format("{} and {} have {} of the table's rows, but {} of the network's "
                                "links; give one row for each link, or one for them all",
                                in_quotes(table_.cell(row, kSource)),
                                in_quotes(table_.cell(row, kTarget)), rows.size(), links.size()));
    }
    const auto is_backward = [&](size_t link) {
      return links_[link]->source > links_[link]->target;
    };
    if (std::ranges::count_if(links, is_backward) ==
        std::ranges::count(rows, true, &JoinedRow::is_turned)) {
      std::ranges::stable_sort(links, {}, is_backward);
      std::ranges::stable_sort(rows, {}, &JoinedRow::is_turned);
    }
    for (size_t i = 0; i < links.size(); ++i) {
      const JoinedRow row = rows[rows.size() == 1 ? 0 : i];
      attach(links[i], {row.row, row.is_turned != is_backward(links[i])});
    }
  }

  const Roles& table_;
  const Records& records_;
  const Roles& network_;
  const std::vector<std::optional<Link>>& links_;
  NodeNames& nodes_;
  Reading& reading_;
  std::vector<std::optional<JoinedRow>> joined_;
  std::map<Ends, std::vector<size_t>> by_ends_;
  std::optional<Role> key_;
  size_t matches_ = 0;
  Index by_name_;
};

}  // namespace

std::vector<std::optional<JoinedRow>> join_link_data(const Roles& table, const Roles& network,
                                                     const std::vector<std::optional<Link>>& links,
                                                     NodeNames& nodes, Reading& reading) {
  return LinkJoiner(table, network, links, nodes, reading).join();
}

}  // namespace rarenet

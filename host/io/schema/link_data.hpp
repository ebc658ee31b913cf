// The table of --links: which of its rows belongs to which of the network's.
#pragma once

#include "host/io/schema/node_names.hpp"
#include "host/io/schema/roles.hpp"

namespace rarenet {

struct JoinedRow {
  size_t row;
  bool is_turned = false;  ///< It names the link's target first.
};

/// By row of the network, whose ends and ids are in `links`; a row of totals has none. The table's
/// rows go by id or name or, if none of those is known, by their ends. Throws InputError for a row
/// that names no link, and for a link with two rows.
std::vector<std::optional<JoinedRow>> join_link_data(const Roles& table, const Roles& network,
                                                     const std::vector<std::optional<Link>>& links,
                                                     NodeNames& nodes, Reading& reading);

}  // namespace rarenet

// The tables that the text and the page of outages share.
#pragma once

#include "host/report/format.hpp"
#include "rarenet/outages.hpp"

namespace rarenet {

inline const std::string& label_or_id(const NodeOutages& row) {
  return row.label.empty() ? row.id : row.label;
}

/// Those that have a value.
Table indices_table(const OutageResult& result);

/// With a row of headings.
Table worst_nodes_table(const OutageResult& result);

}  // namespace rarenet

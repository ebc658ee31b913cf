// The second step of every reader: from text to records.
#pragma once

#include "host/io/records.hpp"
#include "host/io/roles.hpp"

namespace rarenet {

/// A delimited table, into the document's links or groups.
Document read_table(const Text& text, Subject subject, const ColumnChoices& choices);
Document read_node_link(const Text& text);
Document read_gml(const Text& text);
Document read_graphml(const Text& text);
Document read_matpower(const Text& text);
Document read_epanet(const Text& text);

/// Tells the format from the content, since extensions mislead.
Document read_any_format(const Text& text, const ColumnChoices& choices);

}  // namespace rarenet

// The second step of every reader: from text to records.
#pragma once

#include <functional>

#include "host/io/schema/roles.hpp"
#include "rarenet/read.hpp"

namespace rarenet {

/// What such a table should list, for messages.
const char* contents_of(Subject subject);

/// A delimited table, into the document's links, nodes or groups.
Document read_table(const Text& text, Subject subject, const ColumnChoices& choices);
/// Just the columns, if the table has a header that names the subject's.
std::optional<Document> read_header(const Text& text, Subject subject,
                                    const ColumnChoices& choices);

Document read_node_link(const Text& text);
Document read_gml(const Text& text);
Document read_graphml(const Text& text);
Document read_matpower(const Text& text);
/// `with_status` gives each link its initial status, in place of a warning about the closed ones.
Document read_epanet(const Text& text, bool with_status = false);
Document read_python_edges(const Text& text);
Document read_geojson(const Text& text, const ColumnChoices& choices);
/// Just the points, as a table of nodes.
Document read_geojson_nodes(const Text& text, const ColumnChoices& choices);
Document read_pandapower(const Text& text);
Document read_psse(const Text& text);
Document read_sndlib(const Text& text);
Document read_tntp(const Text& text);

/// The sheet of the subject. With the links come any sheets of nodes and groups. `file` only names
/// the workbook.
Document read_workbook(const Text& file, std::string_view bytes, Subject subject,
                       const ColumnChoices& choices);

/// The text of a folder's file, if it is there.
using FileSource = std::function<std::optional<Text>(const std::string& name)>;
FileSource files_in(const std::string& folder, const std::string& encoding);
Document read_pypsa(const Text& folder, const FileSource& files);

/// Tells the format from the content, since extensions mislead.
Document read_any_format(const Text& text, const ModelOptions& options,
                         const ColumnChoices& choices);

/// A table or a workbook of anything but the network itself, or GeoJSON for nodes. The document
/// owns its text.
Document read_side_table(std::string bytes, const std::string& name, Subject subject,
                         const std::string& encoding, const ColumnChoices& choices);

}  // namespace rarenet

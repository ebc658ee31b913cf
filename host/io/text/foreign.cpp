#include "host/io/text/foreign.hpp"

#include <fmt/core.h>

#include "host/base/strings.hpp"

namespace rarenet {
namespace {

using namespace std::string_view_literals;

struct Foreign {
  std::string_view mark;
  const char* name;
  const char* cure;
};

constexpr const char* kByOgr =
    "convert it with ogr2ogr -f GeoJSON -t_srs EPSG:4326 network.geojson FILE";
constexpr const char* kUnpack = "unpack it, or compress it with gzip";
constexpr const char* kAsTable = "write its links as a table with source and target columns";
constexpr const char* kByPandapower = "convert it with pandapower, and save it with to_json";
constexpr const char* kByIgraph = "read it with igraph, and save it with write_graphml";

constexpr Foreign kBinary[] = {
    {"\xD0\xCF\x11\xE0", "an old Excel workbook (xls), or one with a password",
     "save it as xlsx with no password, or as CSV"},
    {"\0\0\x27\x0A"sv, "a shapefile", kByOgr},
    {"SQLite format 3", "a GeoPackage or SQLite database", kByOgr},
    {"MATLAB 5.0", "a MATLAB MAT-file", "write the case out as a .m file with savecase"},
    {"MATLAB 7.3", "a MATLAB MAT-file", "write the case out as a .m file with savecase"},
    {"\x89HDF", "an HDF5 or netCDF file", "if it is from PyPSA, save it with export_to_csv_folder"},
    {"CDF\1", "a netCDF file", "if it is from PyPSA, save it with export_to_csv_folder"},
    {"CDF\2", "a netCDF file", "if it is from PyPSA, save it with export_to_csv_folder"},
    {"PAR1\x15", "a Parquet file", "save it as CSV, as with pandas"},
    {"\x80\4\x95", "a Python pickle", "save the network as JSON or GraphML"},
    {"\x80\5\x95", "a Python pickle", "save the network as JSON or GraphML"},
    {"%PDF-", "a PDF", kAsTable},
    {"PK\3\4", "a ZIP archive", kUnpack},
    {"\x1F\x8B", "compressed twice", kUnpack},
    {"BZh91AY", "compressed with bzip2", kUnpack},
    {"\xFD"
     "7zXZ",
     "compressed with xz", kUnpack},
    {"\x28\xB5\x2F\xFD", "compressed with zstd", kUnpack},
    {"7z\xBC\xAF", "a 7-Zip archive", kUnpack},
};

constexpr const char* kFromPajek = "convert it with NetworkX's read_pajek and write_graphml";

// By the start of the first line that is no comment, in lower case.
constexpr Foreign kText[] = {
    {"*vertices", "a Pajek file", kFromPajek},
    {"*network", "a Pajek file", kFromPajek},
    {"@nodes", "a LEMON graph (LGF)",
     "save its @arcs or @edges section as a table, headed source target and its maps"},
    {"p edge ", "a DIMACS graph", kByIgraph},
    {"p max ", "a DIMACS graph", kByIgraph},
    {"p min ", "a DIMACS graph", kByIgraph},
    {"p sp ", "a DIMACS graph", "keep the lines that start with a, less that letter"},
    {"dl n=", "a UCINET DL file", kByIgraph},
    {"dl n =", "a UCINET DL file", kByIgraph},
    {"(tlp ", "a Tulip graph", "export it as GML"},
    {"nodedef>", "a GUESS graph (GDF)", "open it in Gephi, and export it as GraphML"},
    {"33d32945", "a SteinLib graph (STP)", "keep the lines that start with E, less that letter"},
    {"leda.graph", "a LEDA graph", "convert it with NetworkX's read_leda and write_graphml"},
    {"new circuit.", "an OpenDSS script", kAsTable},
    {"new line.", "an OpenDSS script", kAsTable},
};

constexpr Foreign kXml[] = {
    {"gexf", "a GEXF file", "convert it with NetworkX's read_gexf and write_graphml"},
    {"kml", "a KML file", kByOgr},
    {"osm", "an OpenStreetMap file", "read it with OSMnx, and save it with save_graphml"},
    {"network", "an XML network, such as SNDlib's", "use SNDlib's native format, or GraphML"},
    {"rdf:rdf", "a CIM model", kByPandapower},
    {"mxfile", "a draw.io drawing", kAsTable},
    {"workbook", "an Excel 2003 XML workbook", "save it as xlsx or CSV"},
    {"html", "a web page", "download the raw file"},
};

std::string advice(const Foreign& format) {
  return fmt::format("this is {}, which is not read; {}", format.name, format.cure);
}

/// "graph {", "strict digraph name {" or the same with the brace on the next line.
bool opens_dot(std::string_view rest) {
  const size_t brace = rest.find('{');
  if (brace == std::string_view::npos) return false;
  rest = trimmed(rest.substr(0, brace));
  if (rest.starts_with("strict ")) rest = trimmed(rest.substr(7));
  const size_t length = std::min(rest.find_first_of(" \t\""), rest.size());
  return is_among(rest.substr(0, length), "graph digraph") &&
         rest.find_first_of("[\n") == std::string_view::npos;
}

}  // namespace

void refuse_foreign_binary(const Text& text, std::string_view bytes) {
  for (const Foreign& format : kBinary) {
    if (bytes.starts_with(format.mark)) text.fail(0, advice(format));
  }
  if (bytes.size() > 262 && bytes.substr(257, 5) == "ustar")
    text.fail(0, advice({"", "a tar archive", "unpack it"}));
}

void refuse_foreign_text(const Text& text) {
  const std::string start = lowercase(std::string_view(text.content).substr(0, 20'000));
  if (start.starts_with("%%matrixmarket")) {
    text.fail(0, advice({"", "a Matrix Market matrix",
                         "convert it with SciPy's mmread and NetworkX's from_scipy_sparse_array"}));
  }
  if (start.find("\nbus data follows") != std::string::npos)
    text.fail(
        0, advice({"", "an IEEE common data format file", "convert it with MATPOWER's cdf2mpc"}));
  for (std::string_view rest = trimmed(start); !rest.empty(); rest = trimmed(rest)) {
    if (rest.starts_with("/*")) {
      rest.remove_prefix(std::min(rest.find("*/"), rest.size() - 2) + 2);
    } else if (is_among(rest.substr(0, 1), "# % !") || rest.starts_with("//") ||
               rest.starts_with("c ") || rest.starts_with("c\n") || rest.starts_with("clear\n")) {
      take_line(rest);
    } else {
      const size_t offset = rest.data() - start.data();
      if (opens_dot(rest))
        text.fail(offset, advice({"", "a Graphviz DOT file", "convert it with gv2gml"}));
      for (const Foreign& format : kText) {
        if (rest.starts_with(format.mark)) text.fail(offset, advice(format));
      }
      return;
    }
  }
}

std::string advice_for_xml(std::string_view root) {
  const auto* const found = std::ranges::find(kXml, lowercase(root), &Foreign::mark);
  return found == std::end(kXml) ? "XML, but not GraphML; export the network as GraphML"
                                 : advice(*found);
}

}  // namespace rarenet

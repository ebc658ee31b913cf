// The road networks of TNTP: metadata in angle brackets, then one line for each one-way link.
#include <fmt/core.h>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/formats/formats.hpp"
#include "host/io/text/row_splitter.hpp"

namespace rarenet {
namespace {

/// The header of the lengths if it states their unit, as in "Length (ft)".
std::string length_header(std::string_view comment) {
  for (const std::string& name : split(comment, '\t')) {
    const Header header(name);
    if (header.stem == "length" && header.unit.size() == 1 && kilometres_in(header.unit[0]))
      return std::string(trimmed(name));
  }
  return "";
}

}  // namespace

Document read_tntp(const Text& text) {
  Document document(text, "TNTP");
  document.directed = true;
  std::optional<double> declared_links;
  std::string length = "length";
  for (std::string_view rest = text.content; !rest.empty();) {
    const std::string_view line = trimmed(take_line(rest));
    if (line.empty()) continue;
    const size_t offset = text.offset_of(line);
    if (line[0] == '~' || line[0] == '<') {
      if (const std::string stated = length_header(line);
          !stated.empty() && document.links.size() == 0)
        length = stated;
      const std::string key = lowercase(line.substr(0, line.find('>') + 1));
      const auto number = parse_decimal(trimmed(line.substr(key.size())), '.');
      if (key == "<number of links>" && number) declared_links = number->value();
      if (key == "<first thru node>" && number && number->value() > 1) {
        document.warnings.push_back(
            fmt::format("{}: nodes below {} are zones that traffic may not pass through, but here "
                        "any node may be passed",
                        text.place(offset), number->value()));
      }
      continue;
    }
    if (!declared_links)
      text.fail(offset,
                "no <NUMBER OF LINKS> above this line; give the file whose name ends in _net.tntp");
    RowSplitter row(line.substr(0, line.find(';')), ' ');
    if (!row.next() || row.fields().size() < 2 || !looks_numeric(row.fields()[0]) ||
        !looks_numeric(row.fields()[1]))
      text.fail(offset,
                "expected a link, which starts with the numbers of two nodes; repair this line");
    document.links.add_row(offset);
    document.links.add("init_node", row.fields()[0]);
    document.links.add("term_node", row.fields()[1]);
    if (row.fields().size() > 2) document.links.add("capacity", row.fields()[2]);
    if (row.fields().size() > 3) document.links.add(length, row.fields()[3]);
  }
  if (declared_links && *declared_links != static_cast<double>(document.links.size())) {
    text.fail(text.content.size(),
              fmt::format("{} links where <NUMBER OF LINKS> says {}; if the file is cut short, "
                          "copy it again, and else correct the number",
                          document.links.size(), *declared_links));
  }
  return document;
}

}  // namespace rarenet

#include "host/io/text/sheets.hpp"

#include <fmt/format.h>

#include <charconv>
#include <map>
#include <pugixml.hpp>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/text/archives.hpp"
#include "host/io/text/merged_cells.hpp"
#include "host/io/text/number_formats.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

constexpr size_t kSheetRows = 1 << 20;

/// Without any namespace's prefix.
std::string_view local_name(const char* name) {
  const std::string_view full = name;
  return full.substr(full.find(':') + 1);
}

template <class Visit>
void for_each_child(pugi::xml_node parent, std::string_view name, Visit visit) {
  for (auto each = parent.first_child(); each; each = each.next_sibling()) {
    if (local_name(each.name()) == name) visit(each);
  }
}

pugi::xml_node child(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node each) { return local_name(each.name()) == name; });
}

/// Plain, or in runs with formats of their own.
std::string text_of(pugi::xml_node item) {
  std::string text = child(item, "t").text().get();
  for_each_child(item, "r", [&](pugi::xml_node run) { text += child(run, "t").text().get(); });
  return text;
}

class WorkbookReader {
 public:
  WorkbookReader(const Text& file, std::string_view bytes, const SheetWords& words)
      : name_(file.name), words_(words), archive_(bytes, file.name) {}

  std::list<Text> read() {
    pugi::xml_document book;
    if (!load("xl/workbook.xml", book)) refuse_other_archive();
    pugi::xml_document relations;
    load("xl/_rels/workbook.xml.rels", relations);
    std::map<std::string_view, std::string> targets;
    for_each_child(relations.document_element(), "Relationship", [&](pugi::xml_node relation) {
      const std::string target = relation.attribute("Target").value();
      targets[relation.attribute("Id").value()] =
          target.starts_with('/') ? target.substr(1) : "xl/" + target;
    });
    read_strings();
    read_styles();
    std::list<Text> sheets;
    for_each_child(child(book.document_element(), "sheets"), "sheet", [&](pugi::xml_node entry) {
      if (is_among(entry.attribute("state").value(), "hidden veryHidden")) return;
      const auto id = entry.find_attribute(
          [](pugi::xml_attribute each) { return local_name(each.name()) == "id"; });
      pugi::xml_document sheet;
      if (!load(targets[id.value()], sheet)) fail("a sheet is missing; save the workbook again");
      size_t doubtful_row = 0;
      std::string table = as_table(sheet.document_element(), doubtful_row);
      if (table.find('"') == std::string::npos) return;
      sheets.push_back(decode(std::move(table),
                              fmt::format("{}[{}]", name_, entry.attribute("name").value()),
                              "UTF-8"));
      if (doubtful_row == 0) return;
      sheets.back().warning = fmt::format(
          "{}:{}: merged cells are repeated into this row, which counts as one more; if it only "
          "continues the row above, unmerge them and remove it",
          printable(sheets.back().name), doubtful_row);
    });
    return sheets;
  }

 private:
  [[noreturn]] void fail(const std::string& message) const {
    throw InputError(printable(name_) + ": " + message);
  }

  [[noreturn]] void refuse_other_archive() const {
    if (archive_.has_member_ending(".shp"))
      fail(
          "this is a zipped shapefile, which is not read; unpack it, and convert it with ogr2ogr "
          "-f GeoJSON");
    if (archive_.has_member_ending("workbook.bin"))
      fail("this is a binary workbook (xlsb); save it as xlsx or CSV");
    if (archive_.has_member_ending("mimetype"))
      fail("this is an OpenDocument file (ods); save it as xlsx or CSV");
    fail("this is a ZIP archive, but no xlsx workbook; unpack it");
  }

  bool load(const std::string& member, pugi::xml_document& tree) {
    const std::optional<std::string> xml = archive_.read(member);
    if (xml && !tree.load_buffer(
                   xml->data(), xml->size(),
                   pugi::parse_default | pugi::parse_ws_pcdata_single | pugi::parse_embed_pcdata))
      fail(printable(member) + " is not valid XML; save the workbook again");
    return xml.has_value();
  }

  void read_strings() {
    pugi::xml_document tree;
    load("xl/sharedStrings.xml", tree);
    for_each_child(tree.document_element(), "si",
                   [&](pugi::xml_node item) { strings_.push_back(text_of(item)); });
  }

  void read_styles() {
    pugi::xml_document tree;
    load("xl/styles.xml", tree);
    std::map<unsigned, NumberFormat> own_formats;
    for_each_child(child(tree.document_element(), "numFmts"), "numFmt", [&](pugi::xml_node format) {
      NumberFormat own = parse_number_format(format.attribute("formatCode").value());
      if (own.suffix != "%" && !words_.is_unit(own.suffix)) own.suffix.clear();
      own_formats[format.attribute("numFmtId").as_uint()] = std::move(own);
    });
    for_each_child(child(tree.document_element(), "cellXfs"), "xf", [&](pugi::xml_node style) {
      const unsigned format = style.attribute("numFmtId").as_uint();
      styles_.push_back(own_formats.contains(format) ? own_formats[format]
                                                     : built_in_format(format));
    });
  }

  /// To the 15 digits that Excel shows, so that 0.99999 has its nines and no more.
  std::string number_in(pugi::xml_node cell, std::string_view stored) const {
    double number = 0;
    if (std::from_chars(stored.begin(), stored.end(), number).ptr != stored.end())
      return std::string(stored);
    const size_t style = cell.attribute("s").as_uint();
    const auto& [shown, suffix] = style < styles_.size() ? styles_[style] : NumberFormat{};
    // A time is stored in days, whatever the column's name says, so it must not pass for a number.
    if (shown == NumberFormat::Kind::kTime) return fmt::format("a date or time ({})", stored);
    std::string text =
        fmt::format("{:.15g}", shown == NumberFormat::Kind::kPercent ? number * 100 : number);
    // With a fourth decimal, "1.255" cannot be taken for thousands.
    if (text.size() > 4 && text[text.size() - 4] == '.' && text[0] != '0' &&
        text.find('e') == std::string::npos)
      text += "0";
    return shown == NumberFormat::Kind::kPercent ? text + "%"
           : suffix.empty()                      ? text
                                                 : text + " " + suffix;
  }

  std::string value_of(pugi::xml_node cell) const {
    const std::string_view type = cell.attribute("t").value();
    const std::string_view stored = child(cell, "v").text().get();
    if (type == "inlineStr") return text_of(child(cell, "is"));
    if (stored.empty())
      return child(cell, "f").empty() || type == "str" ? "" : "a formula that was never calculated";
    if (type == "d") return fmt::format("a date or time ({})", stored);
    if (type != "s")
      return type.empty() || type == "n" ? number_in(cell, stored) : std::string(stored);
    const size_t index = child(cell, "v").text().as_uint();
    if (index >= strings_.size()) fail("a cell's text is missing; save the workbook again");
    return strings_[index];
  }

  SheetRow cells_of(pugi::xml_node row) const {
    SheetRow cells;
    size_t column = 0;
    for_each_child(row, "c", [&](pugi::xml_node cell) {
      column = std::max(column + 1, cell_at(cell.attribute("r").value()).first);
      std::string value = value_of(cell);
      if (!value.empty()) cells.emplace_hint(cells.end(), column, std::move(value));
    });
    return cells;
  }

  void append(const SheetRow& cells, std::string& table) const {
    size_t tabs = 0;
    for (const auto& [column, value] : cells) {
      for (; tabs + 1 < column; ++tabs) table += '\t';
      table += '"';
      for (const char c : value) table.append(c == '"' ? 2 : 1, is_blank(c) ? ' ' : c);
      table += '"';
      if (written_ + table.size() > kMostBytes) fail_too_large(name_ + " (unpacked)");
    }
  }

  /// `doubtful_row` becomes the first row of numbers that has more repeated cells than own ones.
  std::string as_table(pugi::xml_node sheet, size_t& doubtful_row) {
    constexpr size_t kRowsOfHeadings = 60;
    MergedCells merged;
    const pugi::xml_node ranges = child(sheet, "mergeCells");
    for_each_child(ranges, "mergeCell",
                   [&](pugi::xml_node range) { merged.add(range.attribute("ref").value()); });
    std::string table;
    size_t line = 1;
    for_each_child(child(sheet, "sheetData"), "row", [&](pugi::xml_node row) {
      for (const size_t number = std::min<size_t>(row.attribute("r").as_uint(), kSheetRows);
           line < number; ++line)
        table += '\n';
      SheetRow cells = cells_of(row);
      const size_t own = cells.size();
      const auto has_number = [](const auto& cell) { return looks_numeric(cell.second); };
      if (merged.fill(line, cells) > std::max<size_t>(own, 2) && doubtful_row == 0 &&
          std::ranges::any_of(cells, has_number))
        doubtful_row = line;
      for (const auto& [column, value] : cells) {
        if (!ranges.empty() && line <= kRowsOfHeadings && words_.heads_sums(value))
          merged.leave_alone(column);
      }
      append(cells, table);
      table += '\n';
      ++line;
    });
    written_ += table.size();
    if (written_ > kMostBytes) fail_too_large(name_ + " (unpacked)");
    return table;
  }

  std::string name_;
  const SheetWords& words_;
  ZipArchive archive_;
  std::vector<std::string> strings_;
  std::vector<NumberFormat> styles_;
  size_t written_ = 0;
};

}  // namespace

std::list<Text> sheets_of(const Text& file, std::string_view bytes, const SheetWords& words) {
  return WorkbookReader(file, bytes, words).read();
}

}  // namespace rarenet

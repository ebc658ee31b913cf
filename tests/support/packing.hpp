// Makes gzip and ZIP data in memory.
#pragma once

#include <zip.h>
#include <zlib.h>

#include <fmt/core.h>
#include <map>
#include <string>
#include <vector>

namespace rarenet::testing {

inline std::string gzipped(std::string bytes) {
  z_stream stream{};
  deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&stream, bytes.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

inline std::string zipped(const std::map<std::string, std::string>& members) {
  zip_source_t* const buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(buffer);
  zip_t* const archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  for (const auto& [name, content] : members)
    zip_file_add(archive, name.c_str(),
                 zip_source_buffer(archive, content.data(), content.size(), 0), 0);
  zip_close(archive);
  zip_stat_t status;
  zip_source_stat(buffer, &status);
  std::string bytes(status.size, '\0');
  zip_source_open(buffer);
  zip_source_read(buffer, bytes.data(), bytes.size());
  zip_source_close(buffer);
  zip_source_free(buffer);
  return bytes;
}

/// Cells are XML, or else inline text. Style 1 is a percentage, style 2 a time, and style 3 has the
/// number format that is given. Each sheet has the merged ranges.
inline std::string workbook(const std::vector<std::vector<std::vector<std::string>>>& sheets,
                            const std::string& format = "General",
                            const std::vector<std::string>& ranges = {}) {
  std::string merged;
  for (const std::string& range : ranges) merged += R"(<mergeCell ref=")" + range + R"("/>)";
  std::map<std::string, std::string> members{
      {"xl/sharedStrings.xml", "<sst><si><r><t>Os</t></r><r><t>lo</t></r></si></sst>"},
      {"xl/styles.xml",
       R"(<s><numFmts><numFmt numFmtId="164" formatCode=')" + format +
           R"('/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="10"/><xf numFmtId="20"/><xf numFmtId="164"/></cellXfs></s>)"}};
  std::string names;
  std::string relations;
  for (size_t i = 0; i < sheets.size(); ++i) {
    names += fmt::format(R"(<sheet name="S{0}" r:id="r{0}"/>)", i);
    relations += fmt::format(R"(<Relationship Id="r{0}" Target="{0}.xml"/>)", i);
    std::string rows;
    for (const auto& row : sheets[i]) {
      rows += "<row>";
      for (const std::string& cell : row)
        rows +=
            cell.starts_with('<') ? cell : R"(<c t="inlineStr"><is><t>)" + cell + "</t></is></c>";
      rows += "</row>";
    }
    members[fmt::format("xl/{}.xml", i)] =
        fmt::format("<w><sheetData>{}</sheetData><mergeCells>{}</mergeCells></w>", rows, merged);
  }
  members["xl/workbook.xml"] = "<w><sheets>" + names + "</sheets></w>";
  members["xl/_rels/workbook.xml.rels"] = "<r>" + relations + "</r>";
  return zipped(members);
}

}  // namespace rarenet::testing

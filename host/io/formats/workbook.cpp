// Excel workbooks: finds the sheets of links, nodes and groups by their headers.
#include <fmt/core.h>

#include "host/base/strings.hpp"
#include "host/io/formats/formats.hpp"
#include "host/io/schema/headers.hpp"
#include "host/io/schema/phrases.hpp"
#include "host/io/text/sheets.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

using enum Role;

bool is_shown_unit(std::string_view text) {
  const Words words = words_of(text);
  return parse_amount_unit(text) || parse_duration(words) || parse_per(words) ||
         (words.size() == 1 && (kilometres_in(words[0]) || words[0] == "ppm"));
}

bool heads_costs(std::string_view text) { return fit_of(Header(text), kCost).has_value(); }

/// The names above the columns, if the sheet has the subject's header.
std::optional<Roles> roles_in(const Text& sheet, Subject subject, const ColumnChoices& choices,
                              std::optional<Document>& header) {
  header = read_header(sheet, subject, choices);
  if (!header) return std::nullopt;
  return std::optional<Roles>(std::in_place, header->records_of(subject), subject, choices);
}

bool is_group_sheet(const Text& sheet, const ColumnChoices& choices) {
  std::optional<Document> header;
  const std::optional<Roles> roles = roles_in(sheet, Subject::kGroups, choices, header);
  return roles && (*roles)[kGroup] && Header(roles->header(kGroup)).stem != "name" &&
         ((*roles)[kLink] || (*roles)[kNode] || ((*roles)[kSource] && (*roles)[kTarget]));
}

/// An id alone could head any list.
bool is_node_sheet(const Text& sheet, const ColumnChoices& choices) {
  std::optional<Document> header;
  std::optional<Roles> roles = roles_in(sheet, Subject::kNodes, choices, header);
  if (!roles) return false;
  roles->find_id_of_table();
  if (!(*roles)[kId]) return false;
  const auto has = [&](Role role) { return static_cast<bool>((*roles)[role]); };
  return !is_among(Header(roles->header(kId)).stem, "id name label") ||
         std::ranges::any_of(std::array{kQ, kAvailability, kRate, kMtbf, kOutagesPerYear, kLatitude,
                                        kX, kInService, kLoad, kMeanLoad, kSupply, kCustomers},
                             has);
}

/// Links may have names and costs, so only its own name tells such a sheet from theirs.
bool is_candidate_sheet(const Text& sheet, const ColumnChoices& choices) {
  return lowercase(sheet.name.substr(sheet.name.size() - std::min<size_t>(sheet.name.size(), 16)))
                 .find("candidate") != std::string::npos &&
         read_header(sheet, Subject::kCandidates, choices);
}

bool is_link_data_sheet(const Text& sheet, const ColumnChoices& choices) {
  return read_header(sheet, Subject::kLinkData, choices) && !is_candidate_sheet(sheet, choices) &&
         !is_group_sheet(sheet, choices) &&
         !(is_node_sheet(sheet, choices) &&
           lowercase(sheet.name.substr(sheet.name.rfind('['))).find("node") != std::string::npos);
}

using Sheets = std::vector<const Text*>;

std::array<Sheets, 5> sort_sheets(const std::list<Text>& sheets, Subject wanted,
                                  const ColumnChoices& choices) {
  std::array<Sheets, 5> sorted;
  auto& [links, nodes, groups, candidates, link_data] = sorted;
  for (const Text& sheet : sheets) {
    if (wanted == Subject::kLinkData) {
      if (is_link_data_sheet(sheet, choices)) link_data.push_back(&sheet);
    } else if (is_candidate_sheet(sheet, choices)) {
      candidates.push_back(&sheet);
    } else if (is_group_sheet(sheet, choices)) {
      groups.push_back(&sheet);
    } else if (read_header(sheet, Subject::kLinks, choices)) {
      links.push_back(&sheet);
    } else if (is_node_sheet(sheet, choices)) {
      nodes.push_back(&sheet);
    }
  }
  // A network's own sheets may have prices too.
  if (wanted == Subject::kCandidates && candidates.empty()) {
    for (const Text& sheet : sheets) {
      if (read_header(sheet, Subject::kCandidates, choices)) candidates.push_back(&sheet);
    }
  }
  // Links may have a column that says which duct they lie in.
  const auto has_ends = [&](const Text* sheet) {
    return read_header(*sheet, Subject::kLinks, choices).has_value();
  };
  if (const auto first = std::ranges::find_if(groups, has_ends);
      wanted == Subject::kLinks && links.empty() && first != groups.end()) {
    links.push_back(*first);
    groups.erase(first);
  }
  if (wanted == Subject::kLinks && links.empty()) links.swap(candidates);
  if (sheets.size() == 1) {
    sorted = {};
    sorted[static_cast<size_t>(wanted)] = {&sheets.front()};
  }
  return sorted;
}

}  // namespace

Document read_workbook(const Text& file, std::string_view bytes, Subject subject,
                       const ColumnChoices& choices) {
  constexpr std::array kNames{"links", "nodes", "groups", "candidates", "links"};
  constexpr std::array kHeaders{
      "source and target, or give --column source=NAME --column target=NAME",
      "node, or give --column node=NAME", "group", "name, cost and q",
      "id, or give --column link=NAME"};
  Document document(file, "Excel workbook");
  document.is_table = document.nodes_are_partial = true;
  document.texts = sheets_of(file, bytes, {is_shown_unit, heads_costs});
  const std::array<Sheets, 5> sorted = sort_sheets(document.texts, subject, choices);
  for (const Subject each : {Subject::kLinks, Subject::kNodes, Subject::kGroups,
                             Subject::kCandidates, Subject::kLinkData}) {
    const auto index = static_cast<size_t>(each);
    const Sheets& sheets = sorted[index];
    if (each != subject &&
        (subject != Subject::kLinks || each == Subject::kCandidates || sheets.empty()))
      continue;
    if (sheets.empty()) {
      throw InputError(fmt::format("{}: no sheet has a header for {}; head its columns {}",
                                   printable(file.name), kNames[index], kHeaders[index]));
    }
    if (sheets.size() > 1) {
      sheets[1]->fail(
          0, fmt::format(
                 "a second sheet of {}, after {}; join them, or hide the one that is not wanted",
                 kNames[index], printable(sheets[0]->name)));
    }
    Document table = read_table(*sheets[0], each, choices);
    document.records_of(each) = std::move(table.records_of(each));
    document.notes.push_back(fmt::format("{} from {}", kNames[index], sheets[0]->name));
    std::ranges::move(table.notes, std::back_inserter(document.notes));
    std::ranges::move(table.warnings, std::back_inserter(document.warnings));
  }
  for (const Text& sheet : document.texts) {
    const auto holds_it = [&](const Sheets& sheets) {
      return std::ranges::count(sheets, &sheet) > 0;
    };
    if (subject != Subject::kLinks || std::ranges::any_of(sorted, holds_it)) continue;
    const bool is_table = std::ranges::count(sheet.content, '\t') > 2;
    (is_table ? document.warnings : document.notes)
        .push_back(printable(sheet.name) +
                   ": not read, since it has no header for links, nodes or groups");
  }
  return document;
}

}  // namespace rarenet

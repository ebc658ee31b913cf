// A PyPSA CSV folder: its buses, loads and generators, and its lines, transformers and links.
#include <fmt/core.h>

#include <cmath>
#include <filesystem>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/formats/formats.hpp"
#include "host/io/schema/service.hpp"
#include "host/io/text/row_splitter.hpp"
#include "rarenet/error.hpp"

namespace rarenet {
namespace {

using Fields = std::vector<std::string_view>;

constexpr size_t kMostSeriesColumns = 1'000'000;

/// Calls visit(header, fields, offset) for each row. The first column holds the names.
template <class Visit>
void for_each_row(const Text& text, Visit visit, size_t most_columns = 1000) {
  RowSplitter rows(text.content, ',');
  if (!rows.next()) return;
  std::vector<std::string> header(rows.fields().begin(), rows.fields().end());
  if (header.empty() || header.size() > most_columns)
    text.fail(0, "not a table of components; export the network again");
  header[0] = "id";
  while (rows.next()) {
    if (rows.has_open_quote() || rows.is_comment() || rows.fields().size() > header.size())
      text.fail(rows.offset(),
                "this row does not fit the header; put quotes around values with a comma, and "
                "names that start with # or %");
    visit(header, rows.fields(), rows.offset());
  }
}

std::string_view cell_in(const std::vector<std::string>& header, const Fields& fields,
                         std::string_view name) {
  const auto column = static_cast<size_t>(std::ranges::find(header, name) - header.begin());
  return column < fields.size() ? trimmed(fields[column]) : "";
}

double real_in(const std::vector<std::string>& header, const Fields& fields, std::string_view name,
               double fallback) {
  return is_missing(cell_in(header, fields, name)) ? fallback
                                                   : real_or_nan(cell_in(header, fields, name));
}

/// A line's rating is for all its circuits. A link runs one way unless its lower limit is negative.
void add_rating(const std::vector<std::string>& header, const Fields& fields, bool is_link,
                Document& document) {
  const double circuits =
      std::max(1.0, std::floor(real_in(header, fields, "num_parallel", 1) + 1e-6));
  const double rating = real_in(header, fields, is_link ? "p_nom" : "s_nom", std::nan("")) *
                        real_in(header, fields, is_link ? "p_max_pu" : "s_max_pu", 1);
  if (!std::isnan(rating)) document.links.add("capacity", fmt::format("{}", rating / circuits));
  document.one_way.push_back(
      static_cast<char>(is_link && real_in(header, fields, "p_min_pu", 0) >= 0));
}

/// A load that varies in time counts at its peak.
void read_injections(const FileSource& files, Document& document) {
  std::map<std::string, double, std::less<>> peaks;
  if (const std::optional<Text> series = files("loads-p_set.csv")) {
    for_each_row(
        *series,
        [&](const std::vector<std::string>& header, const Fields& fields, size_t) {
          for (size_t i = 1; i < fields.size(); ++i) {
            double& peak = peaks.try_emplace(header[i], std::nan("")).first->second;
            peak = std::fmax(peak, real_or_nan(fields[i]));
          }
        },
        kMostSeriesColumns);
  }
  for (const bool is_supply : {false, true}) {
    std::optional<Text> table = files(is_supply ? "generators.csv" : "loads.csv");
    if (!table) continue;
    const Text& text = document.texts.emplace_back(std::move(*table));
    for_each_row(
        text, [&](const std::vector<std::string>& header, const Fields& fields, size_t offset) {
          if (parse_yes_no(cell_in(header, fields, "active")) == false) return;
          const auto peak = is_supply ? peaks.end() : peaks.find(fields[0]);
          const double amount = peak != peaks.end()
                                    ? peak->second
                                    : real_in(header, fields, is_supply ? "p_nom" : "p_set", 0);
          document.injections.push_back(
              {&text, offset, std::string(cell_in(header, fields, "bus")), amount, is_supply});
        });
  }
}

/// x and y are longitude and latitude, and 0 where they are not known.
void read_buses(const Text& text, Records& nodes) {
  nodes.continue_in(text);
  bool on_earth = true;
  bool any_placed = false;
  for_each_row(text, [&](const std::vector<std::string>& header, const Fields& fields, size_t) {
    for (size_t i = 0; i < fields.size(); ++i) {
      const auto number = is_among(header[i], "x y") ? parse_decimal(fields[i], '.') : std::nullopt;
      on_earth =
          on_earth && (!number || std::abs(number->value()) <= (header[i] == "x" ? 180 : 90));
      any_placed = any_placed || (number && number->value() != 0);
    }
  });
  for_each_row(text,
               [&](const std::vector<std::string>& header, const Fields& fields, size_t offset) {
                 nodes.add_row(offset);
                 for (size_t i = 0; i < fields.size(); ++i) {
                   const bool is_degrees = on_earth && any_placed && is_among(header[i], "x y");
                   nodes.add(!is_degrees        ? std::string_view(header[i])
                             : header[i] == "x" ? "longitude"
                                                : "latitude",
                             fields[i]);
                 }
               });
}

bool is_further_port(const std::string& name) {
  return name.size() > 3 && name.starts_with("bus") &&
         std::ranges::all_of(name.substr(3), is_digit) && !is_among(name, "bus0 bus1");
}

/// A link with further ports joins its first bus to each of them.
void read_branches(const Text& text, bool are_links, Document& document) {
  Records& links = document.links;
  links.continue_in(text);
  for_each_row(text,
               [&](const std::vector<std::string>& header, const Fields& fields, size_t offset) {
                 for (size_t port = 0; port < fields.size(); ++port) {
                   if (port > 0 && (!is_further_port(header[port]) || fields[port].empty()))
                     continue;
                   links.add_row(offset);
                   if (port > 0) links.add("bus1", fields[port]);
                   for (size_t i = 0; i < fields.size(); ++i) {
                     // A length of 0 is the default, and means that none is known.
                     const bool is_unknown = header[i] == "length" && is_among(fields[i], "0 0.0");
                     const bool is_replaced = port > 0 && is_among(header[i], "id bus1");
                     if (!is_unknown && !is_replaced && !is_further_port(header[i]))
                       links.add(header[i] == "length" ? "length (km)" : header[i], fields[i]);
                   }
                   add_rating(header, fields, are_links, document);
                 }
               });
}

}  // namespace

FileSource files_in(const std::string& folder, const std::string& encoding) {
  return [folder, encoding](const std::string& name) -> std::optional<Text> {
    for (const char* const ending : {"", ".gz"}) {
      const std::string path = std::filesystem::path(folder) / (name + ending);
      if (std::error_code unreachable; std::filesystem::exists(path, unreachable))
        return decode(read_bytes(path), path, encoding);
    }
    return std::nullopt;
  };
}

Document read_pypsa(const Text& folder, const FileSource& files) {
  Document document(folder, "PyPSA");
  document.opposites = Opposites::kParallel;
  document.declares_undirected = true;
  std::optional<Text> buses = files("buses.csv");
  if (!buses)
    throw InputError(printable(folder.name) +
                     ": a folder, but with no buses.csv; give a file, or a folder from PyPSA's "
                     "export_to_csv_folder");
  read_buses(document.texts.emplace_back(std::move(*buses)), document.nodes);
  for (const char* const name : {"lines.csv", "transformers.csv", "links.csv"}) {
    if (std::optional<Text> table = files(name))
      read_branches(document.texts.emplace_back(std::move(*table)),
                    std::string_view(name) == "links.csv", document);
  }
  document.lists_every_load = true;
  try {
    read_injections(files, document);
  } catch (const InputError& error) {
    document.injections.push_back({&folder, 0, "", std::nan(""), false});
    document.notes.push_back(fmt::format("loads and generators not read: {}", error.what()));
  }
  return document;
}

}  // namespace rarenet

#include "host/io/formats/pypsa_tables.hpp"

#include <cmath>

#include "host/base/numbers.hpp"
#include "host/base/strings.hpp"
#include "host/io/text/row_splitter.hpp"
#include "rarenet/error.hpp"

namespace rarenet::pypsa {

std::string_view Row::cell(std::string_view column) const {
  const auto index = static_cast<size_t>(std::ranges::find(header, column) - header.begin());
  return index < fields.size() ? trimmed(fields[index]) : "";
}

double Row::real(std::string_view column, double fallback) const {
  return is_missing(cell(column)) ? fallback : real_or_nan(cell(column));
}

void for_each_row(const Text& text, const std::function<void(const Row&)>& visit,
                  size_t most_columns) {
  RowSplitter rows(text.content, ',');
  if (!rows.next()) return;
  std::vector<std::string> header(rows.fields().begin(), rows.fields().end());
  if (header.empty() || header.size() > most_columns)
    text.fail(0, "not a table of components; export the network again");
  const auto names = std::ranges::find(header, "name");
  (names == header.end() || header[0].empty() ? header[0] : *names) = "id";
  while (rows.next()) {
    rows.fit_to(header.size());
    if (rows.has_open_quote() || rows.is_comment() || rows.fields().size() > header.size())
      text.fail(rows.offset(),
                "this row does not fit the header; put quotes around values with a comma, and "
                "names that start with # or %");
    visit({text, rows.offset(), header, rows.fields()});
  }
}

Folder::Folder(const FileSource& files, Document& document) : files_(files), document_(document) {
  constexpr size_t kMostPeriods = 1000;
  if (const std::optional<Text> periods = files("investment_periods.csv")) {
    for_each_row(*periods, [&](const Row& row) {
      const double year = real_or_nan(row.name());
      if (!std::isnan(year) && periods_.size() < kMostPeriods) periods_.push_back(year);
    });
  }
}

const Text* Folder::table(const std::string& list) {
  std::optional<Text> text = files_(list + ".csv");
  return text ? &document_.texts.emplace_back(std::move(*text)) : nullptr;
}

/// The mean goes by the hours that each snapshot stands for. A value that is no number makes it
/// NaN.
Folder::Series Folder::read_series(const Text& text) {
  if (!hours_) {
    hours_.emplace();
    if (const std::optional<Text> snapshots = files_("snapshots.csv"))
      for_each_row(*snapshots, [&](const Row& row) {
        hours_->push_back(row.real("generators", row.real("weightings", 1)));
      });
  }
  std::vector<std::string> names;
  std::vector<Range> ranges;
  std::vector<double> totals;
  size_t snapshot = 0;
  const auto add_row = [&](const Row& row) {
    if (snapshot == 0) names = row.header;
    ranges.resize(names.size(), {kNoLimit, 0, -kNoLimit});
    totals.resize(names.size());
    const double hours = snapshot < hours_->size() ? (*hours_)[snapshot] : 1;
    ++snapshot;
    for (size_t i = 1; i < row.fields.size(); ++i) {
      if (is_missing(row.fields[i])) continue;
      const double value = real_or_nan(row.fields[i]);
      ranges[i] = {std::fmin(ranges[i].lowest, value), ranges[i].mean + hours * value,
                   std::fmax(ranges[i].highest, value)};
      totals[i] += hours;
    }
  };
  for_each_row(text, add_row, RowSplitter::kMostFields);
  Series series;
  for (size_t i = 1; i < ranges.size(); ++i) {
    const auto [lowest, sum, highest] = ranges[i];
    if (std::isnan(sum)) series[names[i]] = {sum, sum, sum};
    if (totals[i] > 0)
      series.emplace(names[i],
                     Range{lowest, lowest == highest ? lowest : sum / totals[i], highest});
  }
  return series;
}

Range Folder::attribute(const std::string& list, const Row& row, const std::string& name,
                        double fallback) {
  const auto [series, is_new] = series_.try_emplace(list + "-" + name + ".csv");
  if (is_new) {
    // A fault in a series must not stop a question that has no use for it.
    try {
      if (const std::optional<Text> text = files_(series->first))
        series->second = read_series(*text);
    } catch (const InputError& error) {
      document_.notes.push_back(std::string("a series is not read: ") + error.what());
      document_.injections.push_back({&row.text, row.offset, "", std::nan(""), list != "loads"});
    }
  }
  const auto found = series->second.find(row.name());
  if (found != series->second.end()) return found->second;
  const double value = row.real(name, fallback);
  return {value, value, value};
}

std::pair<size_t, bool> Folder::periods_of(const Row& row) const {
  if (periods_.empty()) return {0, true};
  const double built = row.real("build_year", 0);
  const double retired = built + row.real("lifetime", kNoLimit);
  const auto exists = [&](double period) { return !(period < built || period >= retired); };
  return {std::ranges::count_if(periods_, exists), exists(periods_[0])};
}

}  // namespace rarenet::pypsa

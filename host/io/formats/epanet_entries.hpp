// The lines of an EPANET input file, as words.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "host/base/strings.hpp"
#include "host/io/text/text.hpp"

namespace rarenet::epanet {

using Entry = std::vector<std::string_view>;

/// EPANET takes any word that starts with a keyword, in any letter case.
inline bool is_keyword(std::string_view word, std::string_view keyword) {
  return equal_ignoring_case(word.substr(0, keyword.size()), keyword);
}

inline void split_words(std::string_view line, Entry& words) {
  words.clear();
  for (line = trimmed(line.substr(0, line.find(';'))); !line.empty(); line = trimmed(line)) {
    const bool is_quoted = line[0] == '"';
    if (is_quoted) line.remove_prefix(1);
    words.push_back(line.substr(0, line.find_first_of(is_quoted ? "\"" : " \t")));
    line.remove_prefix(std::min(words.back().size() + 1, line.size()));
  }
}

/// Calls visit(section, words) for each line of data. Section names are in lower case.
inline void for_each_entry(const Text& text,
                           const std::function<void(const std::string&, const Entry&)>& visit) {
  std::string section;
  Entry words;
  for (std::string_view rest = text.content; !rest.empty() && section != "end";) {
    const std::string_view line = trimmed(take_line(rest));
    if (line.starts_with('[')) {
      section = lowercase(trimmed(line.substr(1, line.find(']') - 1)));
      continue;
    }
    split_words(line, words);
    if (!words.empty()) visit(section, words);
  }
}

}  // namespace rarenet::epanet

// Column names as phrases. A name plays a role if it has the role's key words, and all its other
// words are ones that leave the meaning alone: "Avg. repair duration" is a repair time, and "Repair
// cost" is not.
#pragma once

#include <optional>

#include "host/io/schema/roles.hpp"

namespace rarenet {

/// How a name fits a role, best first.
enum class Fit : uint8_t {
  kUsualName,
  kPhrase,
  kLastResort,  ///< An emergency rating, or a bare "Duration". It yields to any other column.
};

std::optional<Fit> fit_of(const Header& header, Role role);

/// Those words after an amount's name that say nothing known, as "winter" or "reverse" do.
std::string unknown_words(const Words& qualifiers);

/// Whether the name counts failures, or gives their rate, in whatever unit.
bool names_failures(const Header& header);

/// Whether it is about faults that clear by themselves, and so have no repair time.
bool names_passing_faults(const Header& header);

}  // namespace rarenet

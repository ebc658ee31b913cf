#pragma once

#include <optional>
#include <string>

#include "rarenet/options.hpp"
#include "rarenet/plan.hpp"
#include "rarenet/read.hpp"

namespace rarenet {

struct Arguments {
  std::string command;
  std::string subject;  ///< A file, or the family to generate.
  ModelOptions model;
  Options run;
  std::string report;
  std::string csv;
  Goal goal;
  std::string model_file;
  bool json = false;
  bool quiet = false;
  std::string help;  ///< If set, all there is to do is to print it.
};

/// Throws InputError for bad usage.
Arguments parse_arguments(int argc, const char* const* argv);

}  // namespace rarenet

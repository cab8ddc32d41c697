// The result of a comparison, for people or for programs.
#pragma once

#include "src/cli/compare/measure.hpp"

namespace zinc::cli {

struct Report {
  const CompareOptions& options;
  std::string parameters;
  std::size_t values = 0;
  std::size_t pivots = 0;  ///< 0 if Rache did not run.
  double keygen_seconds = 0;
  std::vector<Measurement> measurements = {};
};

std::string as_table(const Report& report);
std::string as_json(const Report& report);

}  // namespace zinc::cli

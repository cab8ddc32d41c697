// The parts of a printed plan, for those who lay it out in another way.
#pragma once

#include "src/program/objects.hpp"

namespace zinc::planning {

/// The first has the headings. A row may lack its last cells.
using Rows = std::vector<std::vector<std::string>>;

struct PrintedPlan {
  std::string before;
  Rows steps;
  std::string after;
};

template <Scheme S>
PrintedPlan printed(const zinc::Plan<S>& plan);

}  // namespace zinc::planning

// The inputs whose first axis counts samples that never meet, and where those axes go.
//
// Nothing sums or moves along such an axis, and no constant or range has it. So the program means
// the same for any number of samples.
#pragma once

#include "src/program/graph/graph.hpp"

namespace zinc::planning {

/// For some axes of a shape, by their ids: the batch that each counts. A batch has the number of
/// its first input.
using BatchAxes = std::map<size_t, size_t>;

struct Batches {
  std::vector<BatchAxes> inputs;
  std::vector<BatchAxes> outputs;
};

/// For a graph that has been through no pass but that of the ranges.
Batches batches_of(const Graph& graph);

/// The samples of each batch that the inputs of one run bring.
class SampleCounts {
 public:
  /// Throws "cannot <action>: ..." if another input of its batch has brought another number.
  void add(const std::string& name, const BatchAxes& axes, const Shape& shape,
           std::string_view action);
  [[nodiscard]] Shape shape_of(const BatchAxes& axes, Shape planned) const;

 private:
  std::map<size_t, std::pair<size_t, std::string>> counts_;
};

/// The graph for inputs of these shapes, which differ from its own only in their samples.
Graph with_shapes(Graph graph, std::span<const Shape> shapes);

}  // namespace zinc::planning

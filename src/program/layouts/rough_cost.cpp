#include "src/program/layouts/rough_cost.hpp"

#include <cmath>

#include "src/program/circuit/linear_shape.hpp"
#include "src/program/layouts/arranger.hpp"
#include "src/program/passes/stage.hpp"
#include "src/program/run/plaintexts.hpp"

namespace zinc::planning {
namespace {

// Each for one ciphertext of some six primes.
constexpr double of_input = 0.2;
constexpr double of_key = 0.25;
constexpr double of_sum = 0.05;
constexpr double of_number = 0.012;
constexpr double of_plaintext = 0.1;
constexpr double of_encoding = 0.4;
constexpr double of_baby_step = 0.25;
constexpr double of_division = 0.4;
constexpr double of_product = 1.25;
constexpr double rows_of_plaintext = 9;

class Guess {
 public:
  Guess(const Graph& graph, const Layout& layout, size_t degree)
      : graph_(graph), layout_(layout), degree_(degree) {}

  double total() && {
    for (const Node& node : graph_.nodes) add(node);
    for (const NamedOutput& output : graph_.outputs)
      cost_ += pieces(graph_.nodes[graph_.node_of(output)].axes);
    const double lost = std::max(0.0, 1 - static_cast<double>(most_kept_bytes) / (bytes_ + 1));
    cost_ += of_encoding * (plaintexts_ / 4 + lost * uses_of_plaintexts_);
    // A level more makes all the work before it dearer.
    return with_upload(cost_ * (1 + masks_ / (levels_ + 1)), inputs_);
  }

 private:
  [[nodiscard]] double pieces(const Axes& axes) const { return as_double(layout_.pieces(axes)); }
  [[nodiscard]] bool is_constant(const Node& node, size_t k) const {
    return graph_.nodes[node.operands[k]].op == Op::constant;
  }

  void add(const Node& node) {
    const double own = pieces(node.axes);
    if (node.op == Op::input) {
      cost_ += of_input * own;
      inputs_ += own;
    } else if (node.op == Op::move) {
      add_move(node);
    } else if (node.op == Op::contract) {
      add_contraction(node);
    } else if (node.op == Op::multiply && !is_constant(node, 1)) {
      cost_ += of_product * own;
      ++levels_;
    } else if (node.function) {
      add_function(*node.function, own);
    } else if (node.op != Op::constant) {
      cost_ += of_sum * own;
    }
  }

  void add_function(const Function& function, double own) {
    const double values = as_double(function.values.size());
    cost_ += of_product * own * 2 * std::sqrt(values);
    levels_ += std::log2(values + 1);
    for (const auto& stage : function.stages) {
      cost_ += of_product * own * as_double(stage->sums.size());
      levels_ += as_double(stage->depth());
    }
  }

  void add_plaintexts(double distinct, double uses, size_t period) {
    const double share = std::min(1.0, 2 * as_double(period) / as_double(degree_));
    cost_ += of_plaintext * uses * (2 + share) / 3;
    plaintexts_ += distinct;
    uses_of_plaintexts_ += uses;
    bytes_ += distinct * share * rows_of_plaintext * as_double(degree_ * sizeof(Word));
  }

  void add_rotations(double own, size_t bits) { cost_ += (own + of_key) * std::popcount(bits); }

  void add_move(const Node& node) {
    size_t bits = 0;
    for (const Movement& movement : node.movements)
      bits |= layout_.bits(movement.from) | layout_.bits(movement.to);
    if (bits == 0) return;
    const Movement& first = node.movements[0];
    const bool shifts = first.from.size() <= 1 && first.to.size() <= 1;
    cost_ += pieces(node.axes) * (2 + (shifts ? 1 : std::exp2(std::popcount(bits) / 2.0)));
    ++masks_;
  }

  void add_contraction(const Node& node) {
    const double own = pieces(node.axes);
    const Axes& second = graph_.nodes[node.operands[1]].axes;
    const Axes all = joined(node.axes, node.summed);
    const size_t summed = layout_.bits(node.summed);
    cost_ += of_division * own;
    ++levels_;
    if (is_matrix(graph_, node) && (!node.movements.empty() || layout_.bits(second) == 0 ||
                                    (summed & layout_.bits(node.axes)) != 0))
      return add_matrix(node);

    if (!is_constant(node, 1)) {
      cost_ += 2 * of_plaintext * pieces(all) + own;
    } else if (layout_.bits(second) != 0) {
      add_plaintexts(pieces(second), pieces(all), degree_);
    } else {
      cost_ += of_sum * pieces(all);
    }
    add_rotations(own, summed);
    if (const size_t strays = summed & (layout_.period(node.axes) - 1); strays != 0) {
      add_rotations(own, strays);
      ++masks_;
    }
  }

  void add_matrix(const Node& node) {
    const Axes& source = graph_.nodes[node.operands[0]].axes;
    const Contraction contraction(layout_, source, graph_.nodes[node.operands[1]].axes,
                                  common(node.summed, viewed(source, node.movements)),
                                  node.movements);
    const LinearShape shape = LinearShape::best_for(contraction, degree_);
    const double own = pieces(node.axes);
    const double reads = pieces(contraction.kept()) * as_double(shape.inputs_read());
    if (shape.takes_whole_pieces) {
      cost_ += of_number * own * as_double(shape.reads) + of_sum * (own + reads);
      return;
    }
    const double diagonals = as_double(shape.diagonals);
    add_plaintexts(as_double(shape.matrices * shape.outputs) * diagonals, own * diagonals,
                   shape.period);
    if (shape.baby_steps != 0)
      cost_ += reads * (of_division + of_baby_step * as_double(shape.baby_steps));
    cost_ += own * (0.6 + as_double(shape.giant_steps)) + of_key * as_double(shape.keyed.size());
    add_rotations(own, shape.unsummed_bits | shape.vacated_bits);
  }

  const Graph& graph_;
  const Layout& layout_;
  size_t degree_;
  double cost_ = 0;
  double inputs_ = 0;
  double levels_ = 0;
  double masks_ = 0;
  double plaintexts_ = 0;
  double uses_of_plaintexts_ = 0;
  double bytes_ = 0;
};

}  // namespace

double rough_cost(const Graph& graph, const Layout& layout, size_t degree) {
  return Guess(graph, layout, degree).total();
}

}  // namespace zinc::planning

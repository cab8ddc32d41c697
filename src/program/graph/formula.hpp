// Nodes that can be written as a formula.
#pragma once

#include "src/program/graph/graph.hpp"

namespace zinc::planning {

/// Where new nodes go.
class NodeSink {
 public:
  NodeSink(const NodeSink&) = delete;
  NodeSink& operator=(const NodeSink&) = delete;

  virtual size_t add(Node node) = 0;
  [[nodiscard]] virtual const Node& at(size_t index) const = 0;

 protected:
  NodeSink() = default;
  ~NodeSink() = default;
};

/// A node, whose operators add more.
class Formula {
 public:
  Formula(NodeSink& sink, size_t index) : sink_(&sink), index_(index) {}

  [[nodiscard]] size_t index() const { return index_; }
  /// Good until the next node is added.
  [[nodiscard]] const Node& node() const { return sink_->at(index_); }
  [[nodiscard]] Range range() const { return node().range; }

  [[nodiscard]] Formula beside(Node node) const { return {*sink_, sink_->add(std::move(node))}; }
  [[nodiscard]] Formula constant(const Array& values) const {
    return beside({.op = Op::constant, .axes = values.axes(), .range = {values, values}});
  }
  /// The node, with this one as its operand.
  [[nodiscard]] Formula through(Node node) const {
    node.operands = {index_};
    return beside(std::move(node));
  }
  [[nodiscard]] Formula through(Op op) const { return through(Node{op}); }
  /// This one stands for a value in the range, to within the error.
  [[nodiscard]] Formula within(const Range& range, Real error = 0) const {
    return through({.op = Op::within, .number = error, .given = range});
  }
  [[nodiscard]] Formula moved(Movement movement) const {
    return through({.op = Op::move, .movements = {std::move(movement)}});
  }
  /// These elements of an axis. If it is one element, the axis is gone.
  [[nodiscard]] Formula slice(Axis axis, size_t begin, size_t end) const;
  /// The sum of this * b along some axes.
  [[nodiscard]] Formula dot(Formula b, const Axes& along) const {
    return beside({.op = along.empty() ? Op::multiply : Op::contract,
                   .operands = {index_, b.index_},
                   .summed = along});
  }
  [[nodiscard]] Formula sum(const Axes& along) const { return dot(constant(1), along); }
  [[nodiscard]] Formula maximum(Formula b) const {
    return beside({.op = Op::maximum, .operands = {index_, b.index_}});
  }
  /// The largest element along some axes, by a tournament.
  [[nodiscard]] Formula largest_along(const Axes& along) const;

  friend Formula operator+(Formula a, Formula b) {
    return a.beside({.op = Op::add, .operands = {a.index_, b.index_}});
  }
  friend Formula operator*(Formula a, Formula b) { return a.dot(b, {}); }
  friend Formula operator+(Formula a, const Array& b) { return b.is(0) ? a : a + a.constant(b); }
  friend Formula operator*(Formula a, const Array& b) { return b.is(1) ? a : a * a.constant(b); }
  friend Formula operator-(Formula a) { return a * Array(-1); }
  friend Formula operator-(Formula a, Formula b) { return a + -b; }
  friend Formula operator-(Formula a, const Array& b) { return a + b * -1; }

 private:
  NodeSink* sink_;
  size_t index_;
};

/// Each of these axes keeps its name.
Names same_names(const Axes& axes);

}  // namespace zinc::planning

#include "src/program/passes/dimensions.hpp"

#include <set>

#include "src/program/graph/formula.hpp"

namespace zinc::planning {
namespace {

/// Sets of axes that are one dimension.
class Classes {
 public:
  size_t make(size_t size) {
    classes_.push_back({classes_.size(), size});
    return classes_.size() - 1;
  }

  size_t root(size_t a) {
    while (classes_[a].parent != a) a = classes_[a].parent = classes_[classes_[a].parent].parent;
    return a;
  }

  /// Says that these are different axes of one tensor.
  void keep_apart(size_t a, size_t b) {
    classes_[root(a)].apart.insert(root(b));
    classes_[root(b)].apart.insert(root(a));
  }
  bool are_apart(size_t a, size_t b) { return classes_[root(a)].apart.contains(root(b)); }

  void merge(size_t a, size_t b) {
    a = root(a);
    b = root(b);
    if (a == b) return;
    if (classes_[a].apart.size() < classes_[b].apart.size()) std::swap(a, b);
    for (const size_t other : std::exchange(classes_[b].apart, {})) {
      classes_[other].apart.erase(b);
      keep_apart(a, other);
    }
    classes_[b].parent = a;
  }

  /// Numbers the dimensions from 0, as they are asked for.
  Names numbered(Names names, std::vector<size_t>& sizes) {
    for (auto& [id, name] : names) {
      Class& own = classes_[root(name)];
      if (!own.number) {
        own.number = sizes.size();
        sizes.push_back(own.size);
      }
      name = *own.number;
    }
    return names;
  }

 private:
  struct Class {
    size_t parent;
    size_t size;
    std::set<size_t> apart = {};
    std::optional<size_t> number = {};
  };

  std::vector<Class> classes_;
};

/// A new node, and the class of each axis by which its user knows it.
struct Named {
  size_t node;
  Names names;
};

class Namer {
 public:
  explicit Namer(const Graph& graph)
      : old_(graph),
        result_{{graph.numbers, {}, graph.steps, graph.inputs, graph.outputs}, {}, {}} {}

  Dimensioned run() && {
    for (const Node& node : old_.nodes) named_.push_back(name(node));
    for (const NamedOutput& output : old_.outputs) {
      const size_t index = old_.node_of(output);
      named_[index] = use(index);
      result_.outputs.push_back({{numbered(named_[index]->names)}});
    }
    for (Step& step : result_.graph.steps) {
      if (step.node)
        step.node = named_[*step.node] ? std::optional(named_[*step.node]->node) : std::nullopt;
    }
    for (Draft& draft : drafts_) result_.graph.nodes.push_back(finished(std::move(draft)));
    result_.graph = pruned(result_.graph);
    return std::move(result_);
  }

 private:
  /// Its arrays still have the axes of the old node.
  struct Draft {
    Node node;
    Names names;
    /// For a move, of each operand.
    std::vector<Names> sources = {};
  };

  Named add(Draft draft) {
    Names names = draft.names;
    std::erase_if(names, [&](const auto& name) { return !has(draft.node.axes, name.first); });
    drafts_.push_back(std::move(draft));
    return {drafts_.size() - 1, std::move(names)};
  }

  void add_name(Names& names, size_t id, size_t name) {
    for (const auto& [other, its_name] : names) classes_.keep_apart(name, its_name);
    names[id] = name;
  }

  Names fresh_names(const Axes& axes) {
    Names names;
    for (const Axis axis : axes) add_name(names, axis.id, classes_.make(axis.size));
    return names;
  }

  /// Each use of a constant has a copy of its own.
  Named use(size_t index) {
    const Node& node = old_.nodes[index];
    return named_[index] ? *named_[index] : add({node, fresh_names(node.axes)});
  }

  /// The old node, with a new class for each axis. The client can pack an input a second way.
  Named with_new_classes(size_t index, const Named& x) {
    const Node& node = old_.nodes[index];
    if (node.operands.empty()) return add({node, fresh_names(node.axes)});
    return add({{.op = Op::move,
                 .operands = {x.node},
                 .axes = node.axes,
                 .movements = {{.from = node.axes, .to = node.axes, .count = count(node.axes)}},
                 .range = node.range,
                 .step = node.step},
                fresh_names(node.axes),
                {x.names}});
  }

  /// Lets these axes of an operand meet those that have their ids in `all`, and adds the others.
  Named aligned(size_t index, const Axes& axes, Names& all) {
    Named x = use(index);
    const auto meets = [&](Axis axis) {
      if (!all.contains(axis.id)) return true;
      if (classes_.are_apart(all.at(axis.id), x.names.at(axis.id))) return false;
      classes_.merge(all.at(axis.id), x.names.at(axis.id));
      return true;
    };
    const auto is_repeated = [&](Axis axis) {
      return std::ranges::any_of(all, [&](const auto& name) {
        return name.first != axis.id &&
               classes_.root(name.second) == classes_.root(x.names.at(axis.id));
      });
    };
    // New classes always fit.
    while (!std::ranges::all_of(axes, meets) || std::ranges::any_of(axes, is_repeated))
      x = with_new_classes(index, x);
    for (const Axis axis : axes) {
      if (!all.contains(axis.id)) add_name(all, axis.id, x.names.at(axis.id));
    }
    return x;
  }

  std::optional<Named> name(const Node& node) {
    if (node.op == Op::constant) return std::nullopt;
    if (node.op == Op::input) return add({node, fresh_names(node.axes)});
    if (node.op == Op::move) return name_move(node);
    Draft draft{node, {}};

    for (size_t& operand : draft.node.operands)
      operand = aligned(operand, old_.nodes[operand].axes, draft.names).node;
    return add(std::move(draft));
  }

  Named name_move(const Node& node) {
    const Movement& first = node.movements[0];
    if (node.operands.size() == 1 && first.only_renames()) {
      const Named x = use(node.operands[0]);
      Named result{x.node, {}};
      for (const auto& [id, name] : x.names) result.names[first.kept.at(id)] = name;
      return result;
    }
    // All operands keep the same axes.
    Draft draft{node, {}};
    Names kept;
    for (size_t k = 0; k < node.operands.size(); ++k) {
      const size_t operand = node.operands[k];
      Named x = aligned(operand, without(old_.nodes[operand].axes, node.movements[k].from), kept);
      draft.node.operands[k] = x.node;
      draft.sources.push_back(std::move(x.names));
    }
    for (const auto& [id, name] : kept) draft.names[first.kept.at(id)] = name;
    for (const Axis axis : first.to) add_name(draft.names, axis.id, classes_.make(axis.size));
    return add(std::move(draft));
  }

  Names numbered(const Names& names) { return classes_.numbered(names, result_.sizes); }

  Node finished(Draft draft) {
    Node& node = draft.node;
    const Names names = numbered(draft.names);
    if (node.op == Op::input) node.movements.push_back({names});
    for (size_t k = 0; k < draft.sources.size(); ++k) {
      Movement& movement = node.movements[k];
      movement.from = renamed_in_order(movement.from, numbered(draft.sources[k]));
      movement.to = renamed_in_order(movement.to, names);
      if (!movement.window && movement.from.size() == movement.to.size() &&
          movement.count == count(movement.to)) {
        // With new classes, most axes come back to their old dimensions.
        for (size_t j = movement.to.size(); j-- > 0;) {
          if (movement.from[j] != movement.to[j] || movement.count != count(movement.from) ||
              stride_in(movement.from, movement.to[j].id) !=
                  stride_in(movement.to, movement.to[j].id))
            continue;
          movement.count /= movement.to[j].size;
          std::erase(movement.from, Axis(movement.to[j]));
          std::erase(movement.to, Axis(movement.to[j]));
        }
      }
      movement.kept = same_names(without(renamed(node.axes, names), movement.to));
    }
    node.axes = renamed(node.axes, names);
    node.summed = renamed(node.summed, names);
    node.range = node.range.changed([&](const Array& end) { return renamed(end, names); });
    // A range is all that is left to read of these.
    if (node.op == Op::within || node.op == Op::assume) node.given = {};
    return std::move(node);
  }

  const Graph& old_;
  Dimensioned result_;
  Classes classes_;
  std::vector<std::optional<Named>> named_;  // by old node
  std::vector<Draft> drafts_;
};

}  // namespace

Dimensioned with_dimensions(const Graph& graph) { return Namer(graph).run(); }

}  // namespace zinc::planning

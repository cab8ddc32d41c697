#include "src/program/circuit/schedule.hpp"

#include "src/program/circuit/contraction.hpp"
#include "src/program/circuit/samples.hpp"

namespace zinc::planning {
namespace {

size_t places_in_round(const Instruction& instruction) {
  constexpr size_t terms_in_round = 16;
  return std::max<size_t>(1, terms_in_round / std::max<size_t>(instruction.terms.size(), 1));
}

std::set<Piece> reads_of(const Circuit& circuit, const Task& task) {
  const Instruction& instruction = circuit.instructions[task.instruction];
  std::set<Piece> reads;
  if (instruction.kind == Instruction::Kind::linear) {
    for (const size_t index : Contraction(circuit, instruction).sources_of(task.pieces))
      reads.insert({instruction.terms[0].first, index});
    return reads;
  }
  for (const size_t index : task.pieces) {
    const Piece piece{task.instruction, index};
    if (!instruction.movements.empty()) {
      for (const Hop& hop : hops_of(circuit, piece)) reads.insert(source_of(circuit, piece, hop));
      continue;
    }
    for (const Place& place : places_of(circuit, piece, task.round)) {
      const auto read = [&](size_t k) {
        reads.insert({k, circuit.layout.piece_at(circuit.instructions[k].axes, place)});
      };
      for (const Term& term : instruction.terms) {
        read(term.first);
        if (term.second) read(*term.second);
      }
    }
  }
  return reads;
}

/// Long sums that agree in this read the same pieces in each round, as those of x and of x * x do.
using Pass = std::tuple<Axes, Axes, size_t, std::set<size_t>>;

Pass pass_of(const Instruction& instruction) {
  std::set<size_t> operands;
  for (const Term& term : instruction.terms)
    operands.insert({term.first, term.second.value_or(term.first)});
  return {instruction.axes, instruction.folded, places_in_round(instruction), operands};
}

class Scheduler {
 public:
  Scheduler(const Circuit& circuit, size_t width) : circuit_(circuit), width_(width) {
    for (const Instruction& instruction : circuit.instructions) {
      if (rounds_of(circuit, instruction) > 1)
        twins_[pass_of(instruction)].push_back(last_reader_.size());
      last_reader_.emplace_back(circuit.layout.pieces(instruction.axes), unmade);
    }
  }

  std::vector<Task> run(std::span<const Shape> shapes) && {
    // The outputs take turns, since their pieces of one number tend to have the same sources.
    for (size_t first = 0, left = 1; left != 0; first += width_) {
      left = 0;
      for (size_t k = 0; k < shapes.size(); ++k) {
        const size_t result = circuit_.results[k];
        std::vector<Piece> wanted;
        for (size_t i = first; i < std::min(first + width_, last_reader_[result].size());
             ++i, ++left) {
          if (has_piece(circuit_.layout, circuit_.outputs[k], shapes[k], {0, i}))
            wanted.push_back({result, i});
        }
        make({wanted.rbegin(), wanted.rend()});
      }
    }
    for (const size_t result : circuit_.results) last_reader_[result].clear();
    for (size_t k = 0; k < last_reader_.size(); ++k) {
      for (size_t i = 0; i < last_reader_[k].size(); ++i) {
        if (last_reader_[k][i] != unmade) tasks_[last_reader_[k][i]].frees.push_back({k, i});
      }
    }
    return std::move(tasks_);
  }

 private:
  static constexpr size_t unmade = SIZE_MAX;

  /// A task that waits for some of its reads. The next of those is the last.
  struct Waiting {
    Task task;
    std::set<Piece> reads;
    std::vector<Piece> open;
  };

  size_t& last_reader(Piece piece) { return last_reader_[piece.instruction][piece.index]; }

  Waiting waiting(Task task) const {
    std::set<Piece> reads = reads_of(circuit_, task);
    std::vector<Piece> open(reads.rbegin(), reads.rend());
    return {std::move(task), std::move(reads), std::move(open)};
  }

  /// Takes the next pieces of one instruction that are not made yet.
  std::optional<Task> next_task(std::vector<Piece>& open) {
    std::optional<Task> task;
    for (; !open.empty(); open.pop_back()) {
      const Piece piece = open.back();
      if (last_reader(piece) != unmade) continue;
      const Instruction& own = circuit_.instructions[piece.instruction];
      if (!task && own.kind == Instruction::Kind::linear)
        return Task{piece.instruction,
                    Contraction(circuit_, own).block_of(piece.index, own.together)};
      if (!task) task = {piece.instruction, {}};
      if (task->instruction != piece.instruction || task->pieces.size() == width_) break;
      task->pieces.push_back(piece.index);
    }
    return task;
  }

  /// They are made together, itself among them. Each piece is then read once from memory, and can
  /// be freed after its round.
  [[nodiscard]] std::vector<size_t> twins_of(size_t instruction) const {
    const Instruction& own = circuit_.instructions[instruction];
    return rounds_of(circuit_, own) > 1 ? twins_.at(pass_of(own)) : std::vector{instruction};
  }

  /// With a stack of its own, since a circuit can be thousands of instructions deep.
  void make(std::vector<Piece> wanted) {
    std::vector<Waiting> stack;
    while (true) {
      if (std::optional<Task> next = next_task(stack.empty() ? wanted : stack.back().open)) {
        stack.push_back(waiting(std::move(*next)));
        continue;
      }
      if (stack.empty()) return;
      Task task = std::move(stack.back().task);
      for (const size_t twin : twins_of(task.instruction)) {
        for (const Piece piece : stack.back().reads) last_reader(piece) = tasks_.size();
        for (const size_t index : task.pieces) last_reader({twin, index}) = tasks_.size();
        tasks_.push_back(task);
        tasks_.back().instruction = twin;
      }
      stack.pop_back();
      if (++task.round < rounds_of(circuit_, circuit_.instructions[task.instruction]))
        stack.push_back(waiting(std::move(task)));
    }
  }

  const Circuit& circuit_;
  size_t width_;
  std::vector<std::vector<size_t>> last_reader_;
  std::map<Pass, std::vector<size_t>> twins_;
  std::vector<Task> tasks_;
};

}  // namespace

size_t rounds_of(const Circuit& circuit, const Instruction& instruction) {
  if (instruction.kind != Instruction::Kind::sum) return 1;
  return (circuit.layout.pieces(instruction.folded) - 1) / places_in_round(instruction) + 1;
}

std::vector<Place> places_of(const Circuit& circuit, Piece piece, size_t round) {
  const Instruction& instruction = circuit.instructions[piece.instruction];
  const Layout& layout = circuit.layout;
  const Place own = layout.place_of(instruction.axes, piece.index);
  const size_t length = places_in_round(instruction);
  const size_t end = std::min(layout.pieces(instruction.folded), (round + 1) * length);
  std::vector<Place> places;
  for (size_t k = round * length; k < end; ++k)
    places.push_back(layout.place_of(instruction.folded, k, own));
  return places;
}

std::vector<Hop> hops_of(const Circuit& circuit, Piece piece) {
  const Instruction& instruction = circuit.instructions[piece.instruction];
  return circuit.layout.hops(instruction.movements, circuit.sources_of(instruction),
                             circuit.layout.place_of(instruction.axes, piece.index));
}

Piece source_of(const Circuit& circuit, Piece piece, const Hop& hop) {
  const Instruction& instruction = circuit.instructions[piece.instruction];
  Place place = circuit.layout.place_of(instruction.axes, piece.index);
  for (const Axis axis : instruction.movements[hop.source].from) place.erase(axis.id);
  place.insert(hop.from.begin(), hop.from.end());
  const size_t source = instruction.terms[hop.source].first;
  return {source, circuit.layout.piece_at(circuit.instructions[source].axes, place)};
}

std::vector<Task> schedule_of(const Circuit& circuit, std::span<const Shape> shapes, size_t width) {
  return Scheduler(circuit, width).run(shapes);
}

}  // namespace zinc::planning

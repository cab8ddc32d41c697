#include "src/program/run/blocks.hpp"

#include <cmath>
#include <unordered_map>

#include "ntt/checkpoint.hpp"
#include "src/program/lowering/field.hpp"

namespace zinc::planning {
namespace {

/// Of a whole number of any size that has 64 significant bits at most.
Word residue_of(Real x, const Modulus& q) {
  if (std::abs(x) < 0x1p63L) return q.reduce_signed(static_cast<std::int64_t>(x));
  const int shift = std::ilogb(x) - 63;
  const Word size = q.multiply(q.reduce(static_cast<Word>(std::ldexp(std::abs(x), -shift))),
                               q.power(2, static_cast<Word>(std::max(shift, 0))));
  return x < 0 ? q.negate(size) : size;
}

}  // namespace

size_t bytes_of_diagonals(const ParameterSpec& spec, size_t primes, size_t count, size_t period) {
  const size_t rows = primes + spec.special_primes.size();
  return count * (rows * std::min(2 * period, spec.degree) + period) * sizeof(Word);
}

/// Those that are not zero, with the numbers that their pieces have in the block.
template <Scheme S>
class MatrixBlock<S>::Entries {
 public:
  Entries(const Array& weight, const Contraction& contraction, std::span<const size_t> pieces)
      : weights_(weight.values()),
        contraction_(contraction),
        pieces_(pieces),
        sources_(contraction.sources_of(pieces)) {}

  template <class Visit>
  void for_each(const Visit& visit) const {
    for (size_t output = 0; output < pieces_.size(); ++output) {
      checkpoint();
      contraction_.for_each_entry(pieces_[output], [&](const Contraction::Entry& entry) {
        if (weights_[entry.weight] == 0) return;
        const auto input = std::ranges::lower_bound(sources_, entry.from_piece) - sources_.begin();
        visit(output, static_cast<size_t>(input), entry, weights_[entry.weight]);
      });
    }
  }

 private:
  std::span<const Real> weights_;
  const Contraction& contraction_;
  std::span<const size_t> pieces_;
  std::vector<size_t> sources_;
};

template <Scheme S>
MatrixBlock<S>::MatrixBlock(const Context<S>& context, const Instruction& instruction,
                            const Contraction& contraction, std::span<const size_t> pieces)
    : outputs_(pieces.size()) {
  const Entries entries(instruction.terms[0].weight, contraction, pieces);
  if (contraction.takes_whole_pieces()) {
    encode_numbers(context.ring().prefix(instruction.primes), entries);
  } else {
    encode_diagonals(context, instruction, contraction, entries);
  }
}

template <Scheme S>
void MatrixBlock<S>::encode_numbers(const Ring& ring, const Entries& entries) {
  std::vector<ntt::PlainMatrix::Entry> list;
  std::vector<Real> weights;
  entries.for_each([&](size_t output, size_t input, const Contraction::Entry&, Real weight) {
    list.push_back({static_cast<std::uint32_t>(output), static_cast<std::uint32_t>(input), 0});
    weights.push_back(weight);
  });
  for (const ring::PrimeRing& prime : ring::basis(ring)) {
    for (size_t k = 0; k < list.size(); ++k)
      list[k].residue = residue_of(weights[k], prime.modulus());
    bytes_ += matrices_.emplace_back(prime, list, outputs_).bytes();
  }
}

template <Scheme S>
void MatrixBlock<S>::encode_diagonals(const Context<S>& context, const Instruction& instruction,
                                      const Contraction& contraction, const Entries& entries) {
  using Number = typename S::Value;
  const ParameterSpec& spec = rlwe::inside(context).spec();
  const Field field(spec.plain_modulus);
  const size_t period = contraction.period();
  const size_t others = contraction.indifferent_bits();
  std::vector<std::pair<std::array<size_t, 3>, std::vector<Number>>>
      values;  // by output, input and offset
  std::unordered_map<size_t, size_t> numbers;
  entries.for_each([&](size_t output, size_t input, const Contraction::Entry& entry, Real weight) {
    const auto [offset, slot] = contraction.on_diagonal(entry, spec.degree);
    const size_t key = (input * outputs_ + output) * contraction.offset_period() + offset;
    const auto [found, is_new] = numbers.try_emplace(key, values.size());
    if (is_new) values.push_back({{output, input, offset}, std::vector<Number>(period)});
    std::vector<Number>& diagonal = values[found->second].second;
    const size_t first = slot & (period - 1);
    // Two windows of one sum may overlap.
    const auto sum = static_cast<Number>(field.sum_of(static_cast<Real>(diagonal[first]), weight));
    for_each_subset(others, [&](size_t rest) { diagonal[first | rest] = sum; });
  });

  circuits::Diagonals<S> diagonals{outputs_, period, contraction.offset_period()};
  for (auto& [place, diagonal] : values)
    diagonals.list.push_back({place[0], place[1], place[2], Message<S>(std::move(diagonal))});
  bytes_ = bytes_of_diagonals(spec, instruction.primes, values.size(), period);
  map_.emplace(context, std::move(diagonals), circuits::MapChoices{instruction.babies, 1.0});
}

template <Scheme S>
auto MatrixBlock<S>::apply(const rlwe::EvaluationKeys& keys,
                           std::span<const Value* const> sources) const -> std::vector<Value> {
  if (map_) return map_->apply(keys, sources, "run the plan");
  const rlwe::Header& header = sources[0]->header;
  const Ring ring = keys.origin.context->ring().prefix(header.primes);
  std::vector<Value> results(outputs_, {schemes::Rulebook::truncated(header, header.primes)});
  if (!sources[0]->has_parts()) return results;
  for (Value& result : results) result.parts = {ring, header.parts};
  multiply(results, sources);
  return results;
}

template <Scheme S>
void MatrixBlock<S>::multiply(std::span<Value> results,
                              std::span<const Value* const> sources) const {
  const Ring& ring = results[0].parts.ring();
  const size_t parts = results[0].parts.size();
  // Rows are cut so that the threads end together.
  const size_t length = std::min<size_t>(ring.degree(), 4096);
  const size_t cuts = ring.degree() / length;
  const size_t room = std::ranges::max_element(matrices_, {}, &ntt::PlainMatrix::room)->room();
  ring::for_each_with_scratch(ring, ring.size() * parts * cuts, (room - 1) / ring.degree() + 1,
                              Secrecy::open, [&](size_t k, ring::Scratch scratch) {
                                checkpoint();
                                const size_t prime = k / cuts / parts;
                                const size_t part = k / cuts % parts;
                                std::vector<Word*> out;
                                std::vector<const Word*> in;
                                for (Value& result : results)
                                  out.push_back(result.parts[part].row(prime).data());
                                for (const Value* source : sources)
                                  in.push_back(source->parts[part].row(prime).data());
                                matrices_[prime].multiply(out, in, k % cuts * length,
                                                          (k % cuts + 1) * length, scratch.from(0));
                              });
}

#define ZINC_INSTANTIATE(S) template class MatrixBlock<S>;
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)

}  // namespace zinc::planning

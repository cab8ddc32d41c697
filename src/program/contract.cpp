// A client's side of a plan: from values to a tensor.
#include <charconv>

#include "ntt/checkpoint.hpp"
#include "src/circuits/linear/lists.hpp"
#include "src/program/circuit/packed_elements.hpp"
#include "src/program/circuit/samples.hpp"
#include "src/program/graph/clear.hpp"
#include "src/program/lowering/field.hpp"
#include "src/program/objects.hpp"

namespace zinc {
namespace planning {

template <Scheme S>
std::span<const typename S::Value> numbers_of(const Message<S>& message, std::string_view action) {
  using Number = typename S::Value;
  std::optional<std::span<const Number>> numbers = schemes::as_list<Number>(message);
  if (const Number* one = schemes::as<Number>(message)) numbers = std::span(one, 1);
  if (!numbers) reject("cannot ", action, ": give a list of real numbers, row by row");
  return *numbers;
}

Shape shape_for(size_t values, Shape planned, const BatchAxes& batch, std::string_view action) {
  const size_t size = count(axes_of(planned));
  if (values == size) return planned;
  const size_t each = batch.empty() ? size : size / planned[0];
  if (values == 0 || values > size || values % each != 0) {
    reject(
        "cannot ", action, ": the shape ", describe(planned), " has ", size,
        " elements, and there are ", values, " values",
        batch.empty() ? "" : join("; give ", each, " for each of 1 to ", planned[0], " samples"));
  }
  planned[0] = values / each;
  return planned;
}

template <class Number>
void check_in_range(std::span<const Number> values, const Port& input, std::string_view action) {
  for (size_t i = 0; i < values.size(); ++i) {
    if (i % steps_between_checkpoints == 0) checkpoint();
    const auto value = static_cast<Real>(values[i]);
    const Real low = of_column(input.range.low, i);
    const Real high = of_column(input.range.high, i);
    if (value >= low && value <= high) continue;
    // With all its digits, since fewer might look in range.
    std::array<char, 32> digits{};
    std::to_chars(digits.data(), digits.data() + digits.size() - 1, values[i]);
    reject("cannot ", action, ": the value ", digits.data(), place_in(input.shape, i),
           " is outside its range, ", describe(Range{low, high}),
           "; correct it, or plan the program with a wider range");
  }
}

void check_context(const rlwe::Context& context, const ParameterSpec& planned,
                   std::string_view action) {
  rlwe::check_compatible(context.spec(), planned, action);
  if (context.spec().sigma <= planned.sigma) return;
  fail(Error::Kind::other_parameters, "cannot ", action,
       ": the plan allows for sigma = ", planned.sigma, ", and not for ", context.spec().sigma,
       "; make the context from the contract's parameters");
}

namespace {

/// What an encryptor takes, for the phase of an element.
template <Scheme S>
class Slots {
 public:
  using Number = typename S::Value;

  Slots(const Port& port, const ParameterSpec& spec)
      : port_(port), field_(spec.plain_modulus), scale_(spec.scale) {}

  Number operator()(Number value, size_t element) const {
    if constexpr (IntegerScheme<S>) {
      return field_.t().centre(field_.t().reduce_signed(value));
    } else {
      return static_cast<double>((value - of_column(port_.centre, element)) /
                                 (of_column(port_.unit, element) * scale_));
    }
  }

 private:
  const Port& port_;
  Field field_;
  Real scale_;
};

}  // namespace

template <Scheme S>
std::vector<SharedPiece<S>> encrypted(const LaidOut& input, const Shape& shape,
                                      std::span<const typename S::Value> values,
                                      const Encryptor<S>& encryptor) {
  const auto& [port, layout] = input;
  const Context<S> context = encryptor.context();
  const Slots<S> slot_for(port, context.parameters().spec());
  std::vector<PackedElements> packed;
  for (const Packing& packing : port.packings) packed.emplace_back(layout, port, packing, shape);
  const PieceIndex index(layout, port);

  std::vector<size_t> wanted;
  for (size_t k = 0; k < index.pieces().size(); ++k) {
    if (has_piece(layout, port, shape, index.pieces()[k])) wanted.push_back(k);
  }

  std::vector<SharedPiece<S>> pieces(index.pieces().size());
  const size_t threads = ring::threads(context.ring());
  for (size_t done = 0; done < wanted.size();) {
    const size_t count = std::min(4 * threads, wanted.size() - done);
    Buffer words(count * layout.slots, Secrecy::secret);
    const std::span slots(reinterpret_cast<typename S::Value*>(words.words().data()), words.size());
    std::vector<Message<S>> messages;
    for (const size_t k : std::span(wanted).subspan(done, count)) {
      const PieceIndex::Piece each = index.pieces()[k];
      const std::vector<size_t> elements =
          packed[each.packing].in_piece(each.piece, {port.packings[each.packing].zeros});
      const auto own = slots.subspan(messages.size() * layout.slots, elements.size());
      std::ranges::transform(elements, own.begin(), [&](size_t element) -> typename S::Value {
        return element == Layout::nothing ? 0 : slot_for(values[element], element);
      });
      own.size() == 1 ? messages.emplace_back(own[0]) : messages.emplace_back(own);
    }
    for (Ciphertext<S>& each : encryptor.encrypt_batch(messages)) {
      rlwe::Header& header = Access::state(each)->header;
      header = schemes::Rulebook::in_plan(header, header.scaling);
      pieces[wanted[done++]] = std::move(Access::state(each));
    }
  }
  return pieces;
}

template void check_in_range(std::span<const double>, const Port&, std::string_view);
template void check_in_range(std::span<const std::int64_t>, const Port&, std::string_view);

}  // namespace planning

template <Scheme S>
Parameters<S> Contract<S>::parameters() const {
  return Access::make<Parameters<S>>(state_->spec);
}

template <Scheme S>
KeyRequest Contract<S>::keys() const {
  return state_->keys;
}

template <Scheme S>
Tensor<S> Contract<S>::encrypt(std::string_view name, const Message<S>& values,
                               const Encryptor<S>& encryptor) const {
  const NearestRounding rounding;
  const std::string action = join("encrypt \"", name, '"');
  const auto input = std::ranges::find(state_->inputs, name, [](const planning::LaidOut& each) {
    return std::string_view(each.port.name);
  });
  if (input == state_->inputs.end()) {
    std::string names;
    for (const planning::LaidOut& each : state_->inputs)
      names += join(names.empty() ? "\"" : ", \"", each.port.name, '"');
    reject("cannot ", action, ": the plan has no such input; it has ",
           names.empty() ? "none" : names);
  }
  const rlwe::Origin origin = std::visit([](const auto& key) { return rlwe::inside(key).origin; },
                                         Access::state(encryptor));
  planning::check_context(*origin.context, *state_->spec, action);
  const auto numbers = planning::numbers_of(values, action);
  const planning::Shape shape =
      planning::shape_for(numbers.size(), input->port.shape, input->port.batches, action);
  planning::check_in_range(numbers, input->port, action);
  return Access::make<Tensor<S>>(
      share(planning::Tensor<S>{origin, state_->plan, planning::Role::input, *input, shape,
                                planning::encrypted(*input, shape, numbers, encryptor)}));
}

#define ZINC_INSTANTIATE(S)                                                        \
  template class Contract<S>;                                                      \
  template std::vector<planning::SharedPiece<S>> planning::encrypted(              \
      const planning::LaidOut&, const planning::Shape&, std::span<const S::Value>, \
      const Encryptor<S>&);                                                        \
  template std::span<const S::Value> planning::numbers_of(const Message<S>&, std::string_view);
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)

}  // namespace zinc

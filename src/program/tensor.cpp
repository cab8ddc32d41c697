// From a tensor to its values.
#include "schemes/rules.hpp"
#include "src/program/circuit/packed_elements.hpp"
#include "src/program/objects.hpp"
#include "src/rlwe/encryption/encryption.hpp"

namespace zinc {
namespace planning {
namespace {

/// The values of one piece's slots, and whether all are what the plan allows. No branch shows more.
template <Scheme S>
class Decoder {
 public:
  using Number = typename S::Value;

  Decoder(const Port& port, const rlwe::SecretKey& key)
      : port_(port),
        key_(key),
        rules_(schemes::rules_of<S>(*key.origin.context)),
        words_(key.origin.context->slot_count(), Secrecy::secret),
        slots_(reinterpret_cast<Number*>(words_.words().data()), words_.size()) {}

  void decrypt(const rlwe::Ciphertext<typename S::Form>& piece) {
    if constexpr (IntegerScheme<S>) {
      // A plan's noise is below a quarter of Q, and more for the bits that a reply lacks.
      if (!rules_.try_decode(rlwe::phase(key_, piece), piece.header.scaling, 0.375, slots_))
        strays_ = 1;
    } else {
      scale_ = piece.header.scaling.scale;
      try {
        rules_.decode(rlwe::phase(key_, piece), piece.header, slots_);
      } catch (const Error& error) {
        // Its advice is for those who choose their own parameters.
        if (error.kind() == Error::Kind::system) throw;
        std::ranges::fill(slots_, 0);
        strays_ = 1;
      }
    }
  }

  Number value(size_t slot, size_t element) {
    const Real low = of_column(port_.range.low, element);
    const Real high = of_column(port_.range.high, element);
    const Real centre = of_column(port_.centre, element);
    if constexpr (IntegerScheme<S>) {
      const Modulus t(rules_.spec().plain_modulus);
      const auto as_word = [](Real x) {
        return static_cast<Word>(static_cast<std::int64_t>(std::min(x, 0x1p63L - 1)));
      };
      const auto residue = [&](Real x) {
        return t.reduce_signed(static_cast<std::int64_t>(as_word(x)));
      };
      const Word above_low =
          t.add(t.multiply(t.reduce_signed(slots_[slot]), residue(port_.unit.scalar())),
                t.subtract(residue(centre), residue(low)));
      strays_ |= static_cast<Word>(above_low > as_word(high) - as_word(low));
      return static_cast<Number>(as_word(low) + above_low);
    } else {
      const Real value = centre + of_column(port_.unit, element) * scale_ * slots_[slot];
      strays_ |= static_cast<Word>(!(value >= low - port_.error && value <= high + port_.error));
      return static_cast<double>(value);
    }
  }

  [[nodiscard]] bool has_strays() {
    // The caller is told.
    declassify(std::span(&strays_, 1));
    return strays_ != 0;
  }

 private:
  const Port& port_;
  const rlwe::SecretKey& key_;
  const schemes::Rules<S>& rules_;
  Buffer words_;
  std::span<Number> slots_;
  Real scale_ = 1;
  Word strays_ = 0;
};

}  // namespace
}  // namespace planning

template <Scheme S>
std::string Tensor<S>::name() const {
  return state_->place.port.name;
}

template <Scheme S>
std::vector<size_t> Tensor<S>::shape() const {
  return state_->shape;
}

template <Scheme S>
Context<S> Tensor<S>::context() const {
  return rlwe::context_of<S>(state_->origin.context);
}

template <Scheme S>
std::optional<KeyId> Tensor<S>::key_id() const {
  return state_->origin.key;
}

template <Scheme S>
auto Tensor<S>::decrypt(const Decryptor<S>& decryptor) const -> std::vector<Value> {
  using namespace planning;
  const NearestRounding rounding;
  const auto& [port, layout] = state_->place;
  const std::string action = join("decrypt \"", port.name, '"');
  const rlwe::SecretKey& key = rlwe::inside(Access::state(decryptor));
  rlwe::common_origin(key.origin, state_->origin, action);
  const auto refuse_part = [&] {
    reject("cannot ", action,
           ": the plan reads only a part of this input, and no more of it was encrypted");
  };
  const size_t size = count(axes_of(state_->shape));
  if (size > state_->ciphertexts() * layout.slots) refuse_part();

  if (const Word t = key.origin.context->spec().plain_modulus;
      t != 0 && highest(port.range.high - port.range.low) >= static_cast<Real>(t)) {
    reject("cannot ", action, ": the plan needs this input only modulo ", t,
           ", and no more of it was encrypted");
  }

  std::vector<Value> values(size);
  std::vector<bool> is_known(size);
  Decoder<S> decoder(port, key);
  const PieceIndex index(layout, port);
  for (size_t k = 0; k < port.packings.size(); ++k) {
    const Axes axes = port.axes_of(port.packings[k]);
    const PackedElements packed(layout, port, port.packings[k], state_->shape);
    for (size_t piece = 0; piece < layout.pieces(axes); ++piece) {
      const SharedPiece<S>& ciphertext = state_->pieces[index.ciphertext(k, piece)];
      if (!ciphertext) continue;
      decoder.decrypt(*ciphertext);
      const std::vector<size_t> elements = packed.in_piece(piece, {axes});
      for (size_t slot = 0; slot < elements.size(); ++slot) {
        const size_t element = elements[slot];
        if (element == Layout::nothing) continue;
        if (!is_known[element]) values[element] = decoder.value(slot, element);
        is_known[element] = true;
      }
    }
  }
  if (std::ranges::count(is_known, false) != 0) refuse_part();
  if (!decoder.has_strays()) return values;
  fail(Error::Kind::overflow, "cannot ", action, ": it has a value that its plan rules out, so an ",
       "assumption is broken", state_->origin.key && key.origin.key ? "" : ", or the key is wrong",
       "; run_in_clear() says which");
}

#define ZINC_INSTANTIATE(S) template class Tensor<S>;
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)

}  // namespace zinc

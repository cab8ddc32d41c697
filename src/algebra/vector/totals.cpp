// A Vector's sum, mean and dot product.
//
// The pieces are added, and then folded. A product with zeros clears the spare positions first. Its
// rescaling waits until after the fold, and so divides the noise of the rotations too.
#include "schemes/circuit.hpp"
#include "src/algebra/vector/fold.hpp"

namespace zinc {
namespace algebra {
namespace {

template <Scheme S>
class Total {
 public:
  /// Throws "cannot <action>: ..." unless the keys can fold a vector of this size.
  Total(const EvaluationKeys<S>& keys, size_t size, std::string_view action)
      : layout_(*rlwe::inside(keys).origin.setting, size),
        keys_(keys),
        evaluator_(keys),
        fold_(rlwe::inside(keys), layout_.period, 1, action) {}

  [[nodiscard]] const Layout& layout() const { return layout_; }

  void add(const Ciphertext<S>& term) {
    if (sum_.empty()) {
      sum_ = term;
    } else {
      evaluator_.add(sum_, term, sum_);
    }
  }

  /// Adds x times one piece of a list.
  void add(const Ciphertext<S>& x, const Message<S>& list, size_t piece) {
    const Wiped<S> slots = piece_of(list, layout_, piece, Spare::zeros);
    add(rlwe::outside<S>(schemes::Circuit(keys_).tensor(rlwe::inside(x), slots.values)));
  }

  /// Adds piece(i) times a number, for each i. The full pieces share a product.
  template <class Pieces>
  void add_all(const Pieces& piece, const Message<S>& number) {
    const size_t full = layout_.full_pieces();
    for (size_t i = 0; i < full; ++i) add(piece(i));
    if (full > 0) add(std::exchange(sum_, {}), number, 0);
    if (layout_.has_spare()) add(piece(full), number, full);
  }

  /// Relinearizes and rescales what it has, where that is due.
  void finish_products() {
    if (rlwe::inside(sum_).awaits_rescaling()) evaluator_.rescale(sum_, sum_);
    if (sum_.size() == 3) evaluator_.relinearize(sum_, sum_);
  }

  [[nodiscard]] Ciphertext<S> take() { return std::exchange(sum_, {}); }

  [[nodiscard]] zinc::Vector<S> folded() {
    if (sum_.size() == 3) evaluator_.relinearize(sum_, sum_);
    fold_.apply(*Access::state(sum_));
    finish_products();
    return make_vector(1, keys_, [&](size_t) { return take(); });
  }

 private:
  Layout layout_;
  EvaluationKeys<S> keys_;
  Evaluator<S> evaluator_;
  Fold fold_;
  Ciphertext<S> sum_;
};

template <Scheme S>
zinc::Vector<S> weighted_total(const Vector<S>& x, const Message<S>& weights,
                               std::string_view action) {
  const size_t length = length_of(weights, action);
  Total total(x.keys, common_length(x.size, length, action), action);
  check_levels(x.pieces[0], 1, action);
  if (length == 1) {
    total.add_all(
        [&](size_t i) -> auto& { return x.pieces[i]; }, weights);
  } else {
    for (size_t i = 0; i < total.layout().pieces; ++i) total.add(x.piece(i), weights, i);
  }
  return total.folded();
}

}  // namespace
}  // namespace algebra

template <Scheme S>
Vector<S> Vector<S>::total() const {
  constexpr std::string_view action = "sum the vector";
  if (state_->layout().has_spare()) return algebra::weighted_total<S>(*state_, 1, action);
  algebra::Total total(state_->keys, size(), action);
  for (const Ciphertext<S>& piece : state_->pieces) total.add(piece);
  return total.folded();
}

template <Scheme S>
Vector<S> Vector<S>::average() const requires std::same_as<S, Ckks> {
  const NearestRounding rounding;
  return algebra::weighted_total<S>(*state_, 1 / static_cast<Value>(size()), "take the mean");
}

template <Scheme S>
Vector<S> Vector<S>::inner(const Message<S>& b) const {
  return algebra::weighted_total(*state_, b, "take the dot product");
}

template <Scheme S>
Vector<S> Vector<S>::inner(const Vector& b) const {
  constexpr std::string_view action = "take the dot product";
  const EvaluationKeys<S>& keys = algebra::common_keys(*state_, *b.state_);
  rlwe::check_compatible(state_->setting().spec(), b.state_->setting().spec(), action);
  algebra::Total total(keys, algebra::common_length(size(), b.size(), action), action);
  const algebra::Layout& layout = total.layout();
  algebra::check_can_multiply(rlwe::inside(keys), action);
  for (const Vector* factor : {this, &b})
    algebra::check_levels(factor->state_->pieces[0], layout.has_spare() ? 2 : 1, action);

  // The products of the full pieces share one key switch.
  const Evaluator<S> evaluator(keys);
  const size_t full = layout.full_pieces();
  for (size_t i = 0; i < full; ++i)
    total.add(evaluator.tensor(state_->piece(i), b.state_->piece(i)));
  if (layout.has_spare()) {
    if (full > 0) {
      total.finish_products();
      total.add(total.take(), 1, 0);
    }
    total.add(evaluator.multiply(state_->piece(full), b.state_->piece(full)), 1, full);
  }
  return total.folded();
}

#define ZINC_INSTANTIATE(S)                                     \
  template Vector<S> Vector<S>::total() const;                  \
  template Vector<S> Vector<S>::inner(const Message<S>&) const; \
  template Vector<S> Vector<S>::inner(const Vector<S>&) const;
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)
template Vector<Ckks> Vector<Ckks>::average() const;

}  // namespace zinc

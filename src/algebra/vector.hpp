// The inside of a Vector, and the checks that its operations make before they work.
#pragma once

#include <string_view>

#include <zinc/algebra/vector.hpp>

#include "src/rlwe/objects.hpp"

namespace zinc::algebra {

template <Scheme S>
struct Vector {
  size_t size;
  /// As Layout says. All have the same level and scaling.
  std::vector<Ciphertext<S>> pieces;
  /// They may hold no key at all.
  EvaluationKeys<S> keys;

  [[nodiscard]] const rlwe::Setting& setting() const { return rlwe::inside(pieces[0]).setting(); }
};

template <Scheme S>
zinc::Vector<S> make_vector(Vector<S> state) {
  return Access::make<zinc::Vector<S>>(share(std::move(state)));
}

/// Throws "cannot <action>: ..." unless x has this many levels left.
template <Scheme S>
void check_levels(const Ciphertext<S>& x, size_t levels, std::string_view action);

/// Throws "cannot <action>: ..." unless the keys can multiply two ciphertexts.
void check_can_multiply(const rlwe::EvaluationKeys& keys, std::string_view action);

}  // namespace zinc::algebra

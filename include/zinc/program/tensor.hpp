/// \file
/// An encrypted input or output of a Plan.
#pragma once

#include <cstddef>
#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include <zinc/io/storage.hpp>
#include <zinc/schemes/decryptor.hpp>

namespace zinc {

namespace planning {
template <Scheme S>
struct Tensor;
}

/// It knows its name and its plan. It never changes, and copies are cheap.
template <Scheme S>
class Tensor {
 public:
  using Value = typename S::Value;

  [[nodiscard]] std::string name() const;
  /// With the samples that it has, which may be fewer than planned.
  [[nodiscard]] std::vector<std::size_t> shape() const;
  [[nodiscard]] Context<S> context() const;
  [[nodiscard]] std::optional<KeyId> key_id() const;

  /// The elements, row by row. An output is within its accuracy, and in BFV and BGV it is exact. An
  /// input is only as precise as its plan needs it.
  ///
  /// Throws `overflow` if it sees a value that the plan rules out, which is from a broken
  /// assumption or from another key. Throws `invalid_argument` for an input of which the plan needs
  /// only some elements, or only the residues modulo t.
  [[nodiscard]] std::vector<Value> decrypt(const Decryptor<S>& decryptor) const;

 private:
  friend detail::Access;
  explicit Tensor(const detail::Shared<planning::Tensor<S>>& state) : state_(state) {}

  detail::Shared<planning::Tensor<S>> state_;
};

/// A few lines for people: its name, shape, layout and plan.
template <Scheme S>
std::ostream& operator<<(std::ostream& out, const Tensor<S>& tensor);

template <Scheme S>
struct detail::Stored<Tensor<S>> : StoredAs<ObjectKind::tensor, S> {};

}  // namespace zinc

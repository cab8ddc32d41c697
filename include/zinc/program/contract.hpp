/// \file
/// All that a client needs of a Plan.
#pragma once

#include <string_view>

#include <zinc/program/tensor.hpp>
#include <zinc/schemes/encryptor.hpp>

namespace zinc {

namespace planning {
struct Contract;
}

/// Names, shapes, ranges, layouts, parameters, and the keys to make. It holds none of the program's
/// constants; docs/programs.md says what it still tells of them. It never changes, and copies are
/// cheap. It is loaded with no context.
template <Scheme S>
class Contract {
 public:
  [[nodiscard]] Parameters<S> parameters() const;
  /// For Context::generate_evaluation_keys().
  [[nodiscard]] KeyRequest keys() const;

  /// The values are a list, row by row. Each input may have an encryptor of its own, as long as all
  /// are for one secret key. Where the samples along the first axis never meet, there may be fewer
  /// of them than planned.
  ///
  /// Throws `invalid_argument` if there is no such input, if the list has another length, or if a
  /// value is outside its range. Throws `other_parameters` if the encryptor's are not parameters(),
  /// or have a larger sigma.
  [[nodiscard]] Tensor<S> encrypt(std::string_view name, const Message<S>& values,
                                  const Encryptor<S>& encryptor) const;

 private:
  friend detail::Access;
  explicit Contract(const detail::Shared<planning::Contract>& state) : state_(state) {}

  detail::Shared<planning::Contract> state_;
};

/// A few lines for people.
template <Scheme S>
std::ostream& operator<<(std::ostream& out, const Contract<S>& contract);

template <Scheme S>
struct detail::Stored<Contract<S>> : StoredAs<ObjectKind::contract, S> {};

}  // namespace zinc

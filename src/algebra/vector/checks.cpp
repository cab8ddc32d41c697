// What an operation on vectors checks before it works.
#include "src/algebra/vector/vector.hpp"
#include "src/rlwe/route.hpp"

namespace zinc::algebra {

size_t common_length(size_t a, size_t b, std::string_view action) {
  if (a == b || a == 1 || b == 1) return std::max(a, b);
  reject("cannot ", action, ": the lengths ", a, " and ", b,
         " differ; they must be equal, or one of them 1");
}

template <Scheme S>
void check_levels(const Ciphertext<S>& x, size_t levels, std::string_view action) {
  if (x.level() >= levels) return;
  const size_t depth = rlwe::inside(x).setting().depth();
  fail(Error::Kind::no_level_left, "cannot ", action, ": it takes ", levels,
       levels == 1 ? " level" : " levels", ", with ", x.level(), " left of the depth ", depth,
       "; choose parameters with a depth of at least ", depth + levels - x.level());
}

void check_can_multiply(const rlwe::EvaluationKeys& keys, std::string_view action) {
  if (!keys.relinearization.empty()) return;
  fail(Error::Kind::missing_key, "cannot ", action, ": there is no relinearization key; give the ",
       "keys from generate_evaluation_keys() to the vector's with(), or to the Evaluator");
}

std::vector<Word> checked_route(const rlwe::EvaluationKeys& keys, Word g, std::string_view action) {
  if (auto route = rlwe::route_to(keys, g)) return std::move(*route);
  fail(Error::Kind::missing_key, "cannot ", action, ": the vector lacks rotation keys for it; ",
       "generate the evaluation keys with .sum_slots = true, and give them to its with()");
}

#define ZINC_INSTANTIATE(S) \
  template void check_levels(const Ciphertext<S>&, size_t, std::string_view);
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)

}  // namespace zinc::algebra

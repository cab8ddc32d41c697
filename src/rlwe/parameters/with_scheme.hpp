// From a scheme that is known at run time to its type.
#pragma once

#include <zinc/rlwe/scheme.hpp>

namespace zinc {

/// work(Ckks{}), or the same with another scheme.
template <class Work>
auto with_scheme(SchemeId scheme, const Work& work) {
  if (scheme == SchemeId::bfv) return work(Bfv{});
  if (scheme == SchemeId::bgv) return work(Bgv{});
  return work(Ckks{});
}

}  // namespace zinc

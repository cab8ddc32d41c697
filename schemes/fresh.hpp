// The first step of every encryption method.
#pragma once

#include "ntt/rounding.hpp"
#include "schemes/rules.hpp"

namespace zinc::schemes {

/// What a fresh ciphertext of this message has in c0. Throws if the message is out of range.
template <Scheme S>
rlwe::Payload fresh_payload(const rlwe::Setting& setting, const Message<S>& message) {
  const NearestRounding rounding;
  return rules_of<S>(setting).fresh(message);
}

}  // namespace zinc::schemes

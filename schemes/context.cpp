#include <zinc/rlwe/context.hpp>

#include "schemes/rules.hpp"
#include "src/rlwe/keygen.hpp"

namespace zinc {

template <Scheme S>
Context<S>::Context(const Parameters<S>& parameters, const ContextOptions& options)
    : state_(std::make_shared<const schemes::Rules<S>>(Access::state(parameters), options)) {}

template <Scheme S>
Parameters<S> Context<S>::parameters() const {
  return Access::make<Parameters<S>>(state_->shared_spec());
}

template <Scheme S>
const Ring& Context<S>::ring() const noexcept {
  return state_->ring();
}

template <Scheme S>
SecretKey<S> Context<S>::generate_secret_key() const {
  return Access::make<SecretKey<S>>(share(rlwe::generate_secret_key(state_)));
}

template <Scheme S>
PublicKey<S> Context<S>::generate_public_key(const SecretKey<S>& secret_key) const {
  return Access::make<PublicKey<S>>(
      share(rlwe::generate_public_key(state_, rlwe::inside(secret_key))));
}

template <Scheme S>
EvaluationKeys<S> Context<S>::generate_evaluation_keys(const SecretKey<S>& secret_key,
                                                       const KeyRequest& request) const {
  return Access::make<EvaluationKeys<S>>(
      share(rlwe::generate_evaluation_keys(state_, rlwe::inside(secret_key), request)));
}

#define ZINC_INSTANTIATE(S) template class Context<S>;
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)

}  // namespace zinc

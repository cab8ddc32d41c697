#include "src/io/storage.hpp"

namespace zinc {

template <Storable T>
T io::Body<T>::read(Reader& in, const Context<SchemeOf<T>>& context) {
  using S = SchemeOf<T>;
  const rlwe::Origin origin{Access::state(context), in.info().key_id};
  if constexpr (kind_of<T> == ObjectKind::parameters) {
    return context.parameters();
  } else if constexpr (kind_of<T> == ObjectKind::plaintext) {
    return Access::make<T>(share(read_plaintext(in, origin)));
  } else if constexpr (kind_of<T> == ObjectKind::ciphertext) {
    return rlwe::outside<S>(read_ciphertext<typename S::Form>(in, origin));
  } else if constexpr (kind_of<T> == ObjectKind::secret_key) {
    return Access::make<T>(share(read_secret_key(in, origin)));
  } else if constexpr (kind_of<T> == ObjectKind::public_key) {
    return Access::make<T>(share(read_public_key(in, origin)));
  } else if constexpr (kind_of<T> == ObjectKind::bundle_key) {
    return Access::make<T>(share(read_bundle_key(in, origin)));
  } else if constexpr (kind_of<T> == ObjectKind::rekeying_key) {
    return Access::make<T>(share(read_rekeying_key(in, origin)));
  } else if constexpr (kind_of<T> == ObjectKind::bundle) {
    return Access::make<T>(share(read_bundle<typename S::Form>(in, origin)));
  } else {
    return Access::make<T>(share(read_evaluation_keys(in, origin)));
  }
}

ObjectInfo inspect(const Input& in) {
  io::Reader reader(in);
  reader.skip_and_finish();
  return reader.info();
}

#define ZINC_INSTANTIATE(S)                   \
  ZINC_INSTANTIATE_STORAGE(Parameters<S>)     \
  ZINC_INSTANTIATE_STORAGE(Plaintext<S>)      \
  ZINC_INSTANTIATE_STORAGE(Ciphertext<S>)     \
  ZINC_INSTANTIATE_STORAGE(SecretKey<S>)      \
  ZINC_INSTANTIATE_STORAGE(PublicKey<S>)      \
  ZINC_INSTANTIATE_STORAGE(EvaluationKeys<S>) \
  ZINC_INSTANTIATE_STORAGE(BundleKey<S>)      \
  ZINC_INSTANTIATE_STORAGE(RekeyingKey<S>)    \
  ZINC_INSTANTIATE_STORAGE(Bundle<S>)
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)

}  // namespace zinc

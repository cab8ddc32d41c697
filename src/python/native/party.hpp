// A Party that any Python thread may use.
#pragma once

#include <zinc/threshold/party.hpp>

#include "ntt/process.hpp"
#include "src/python/native/any.hpp"

namespace zinc::python {

/// It has the calls of an Any. Copies share a lock, since they may share their count of
/// decryptions.
class LockedParty {
 public:
  template <Scheme S>
  LockedParty(const Party<S>& party)  // NOLINT(google-explicit-constructor)
      : scheme_(S::id), party_(party) {}

  [[nodiscard]] SchemeId scheme() const { return scheme_; }

  /// The work may change the party.
  template <class Result, class Work>
  Result compute(const Work& work) const {
    return without_gil([&] {
      const std::lock_guard lock(*mutex_);
      return std::visit<Result>(work, party_);
    });
  }
  template <class Result, class Work>
  Result read(const Work& work) const {
    return compute<Result>(work);
  }

  [[nodiscard]] LockedParty copy() const {
    return compute<LockedParty>([&](const auto& /*party*/) { return *this; });
  }

 private:
  SchemeId scheme_;
  mutable std::variant<Party<Ckks>, Party<Bfv>, Party<Bgv>> party_;
  std::shared_ptr<ForkSafeMutex> mutex_ = std::make_shared<ForkSafeMutex>();
};

}  // namespace zinc::python

// Running a test on every back end.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "ntt/dispatch.hpp"

namespace zinc::ntt {
extern const Backend avx512dq_model;
extern const Backend avx512ifma_model;
}  // namespace zinc::ntt

namespace zinc::test {

/// The back ends that this CPU runs, portable first, and then AVX-512's two over the model.
inline std::vector<const ntt::Backend*> all_backends() {
  std::vector<const ntt::Backend*> backends = ntt::usable_backends();
#ifdef ZINC_TEST_MODELS
  backends.push_back(&ntt::avx512dq_model);
  backends.push_back(&ntt::avx512ifma_model);
#endif
  return backends;
}

template <class Body>
void on_every_backend(const Body& body) {
  struct Restore {
    ~Restore() { ntt::override_backend(nullptr); }
  } const restore;
  const size_t real = ntt::usable_backends().size();
  size_t index = 0;
  for (const ntt::Backend* backend : all_backends()) {
    SCOPED_TRACE(std::string(backend->name) + (index++ < real ? "" : " (model)"));
    ntt::override_backend(backend);
    body();
  }
}

/// Expects compute() to give the same on every back end as on the portable one.
template <class Compute>
void expect_backends_agree(const Compute& compute) {
  std::vector<decltype(compute())> first;
  on_every_backend([&] {
    if (first.empty()) {
      first.push_back(compute());
    } else {
      EXPECT_TRUE(compute() == first.front());
    }
  });
}

}  // namespace zinc::test

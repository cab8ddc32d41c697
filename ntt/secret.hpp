// Handling of secrets: wiping them, and marking them for the constant-time check.
#pragma once

#include <cstring>
#include <span>

#include <zinc/ntt/detail.hpp>

#ifdef ZINC_TRACK_SECRETS
#include <valgrind/memcheck.h>
#endif

namespace zinc {

using detail::Buffer;
using detail::Secrecy;

/// Sets memory to zero, even if the compiler can see that nothing reads it again.
template <class T, std::size_t extent>
void wipe(std::span<T, extent> memory) noexcept {
  if (memory.empty()) return;
  std::memset(memory.data(), 0, memory.size_bytes());
  asm volatile("" : : "r"(memory.data()) : "memory");
}

/// With ZINC_TRACK_SECRETS, Valgrind reports each branch and address that depends on this memory.
template <class T, std::size_t extent>
void classify([[maybe_unused]] std::span<T, extent> memory) noexcept {
#ifdef ZINC_TRACK_SECRETS
  VALGRIND_MAKE_MEM_UNDEFINED(memory.data(), memory.size_bytes());
#endif
}

/// Ends that tracking. Each call says why its value may be known.
template <class T, std::size_t extent>
void declassify([[maybe_unused]] std::span<T, extent> memory) noexcept {
#ifdef ZINC_TRACK_SECRETS
  VALGRIND_MAKE_MEM_DEFINED(memory.data(), memory.size_bytes());
#endif
}

}  // namespace zinc

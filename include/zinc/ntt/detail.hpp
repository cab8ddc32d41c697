/// \file
/// What the public classes are made of. Nothing in zinc::detail is for users, and it may change.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>

namespace zinc::detail {

/// The one friend through which the library reaches the inside of its public classes.
struct Access;

/// Shared, immutable state. A move copies it, so its owner is never left empty.
template <class T>
class Shared {
 public:
  explicit Shared(std::shared_ptr<const T> state) noexcept : state_(std::move(state)) {}
  Shared(const Shared&) noexcept = default;
  Shared& operator=(const Shared&) noexcept = default;

  const T& operator*() const noexcept { return *state_; }
  const T* operator->() const noexcept { return state_.get(); }

 private:
  std::shared_ptr<const T> state_;
};

enum class Secrecy { open, secret };

/// Aligned, uninitialized words from a bounded cache. Secret ones are wiped when they are released.
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size, Secrecy secrecy = Secrecy::open);
  Buffer(const Buffer& other);
  Buffer(Buffer&& other) noexcept;
  Buffer& operator=(const Buffer& other);
  Buffer& operator=(Buffer&& other) noexcept;
  ~Buffer();

  [[nodiscard]] std::size_t size() const noexcept { return size_; }
  [[nodiscard]] std::span<std::uint64_t> words() noexcept { return {words_, size_}; }
  [[nodiscard]] std::span<const std::uint64_t> words() const noexcept { return {words_, size_}; }

  [[nodiscard]] Secrecy secrecy() const noexcept { return secrecy_; }
  void set_secrecy(Secrecy secrecy) noexcept { secrecy_ = secrecy; }

 private:
  std::uint64_t* words_ = nullptr;
  std::size_t size_ = 0;
  std::size_t spare_ = 0;  // words after those, in the same block
  Secrecy secrecy_ = Secrecy::open;
};

}  // namespace zinc::detail

// Streams and spans behind one face, whatever the format.
#pragma once

#include <optional>

#include <zinc/io/storage.hpp>

#include "ntt/fail.hpp"
#include "ntt/word.hpp"

namespace zinc::io {

using Bytes = std::span<std::byte>;
using ConstBytes = std::span<const std::byte>;

template <class... Pieces>
[[noreturn]] void damaged(const Pieces&... pieces) {
  fail(Error::Kind::damaged, "the data is damaged: ", pieces..., "; get a good copy");
}

class ByteSource {
 public:
  explicit ByteSource(const Input& input);

  /// Returns how many bytes there were.
  size_t read_some(Bytes out);
  /// Throws if there are too few.
  void read(Bytes out);

  /// Throws if it can tell that fewer bytes are left than an object claims, or that a span has
  /// more.
  void expect_rest(Word bytes);

 private:
  [[nodiscard]] std::optional<Word> remaining() const;

  std::istream* stream_ = nullptr;
  ConstBytes bytes_;
};

class ByteSink {
 public:
  /// Only counts.
  ByteSink() = default;
  explicit ByteSink(std::ostream& stream) : stream_(&stream) {}
  /// The span must be long enough.
  explicit ByteSink(Bytes bytes) : bytes_(bytes) {}

  void write(ConstBytes bytes);
  void flush();

  [[nodiscard]] bool only_counts() const { return stream_ == nullptr && bytes_.empty(); }
  void count(Word bytes) { written_ += bytes; }
  [[nodiscard]] Word written() const { return written_; }

 private:
  std::ostream* stream_ = nullptr;
  Bytes bytes_;
  Word written_ = 0;
};

/// Little-endian numbers, and arrays of them, for a class that has read(Bytes).
template <class Derived>
class ReadsFields {
 public:
  template <class T>
  T get() {
    T value{};
    static_cast<Derived*>(this)->read(std::as_writable_bytes(std::span(&value, 1)));
    return value;
  }
};

/// The same for a class that has write(ConstBytes).
template <class Derived>
class WritesFields {
 public:
  template <class T, class Value>
  void put(const Value& value) {
    const auto field = static_cast<T>(value);
    static_cast<Derived*>(this)->write(std::as_bytes(std::span(&field, 1)));
  }
};

}  // namespace zinc::io

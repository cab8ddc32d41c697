// The bytes of an input. They can be read more than once, so that no pass has to keep them.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

namespace zinc::cli {

class Source {
 public:
  virtual ~Source() = default;

  /// Fills `out` from a position that is a multiple of 64. A short count means the end.
  virtual std::size_t read(std::uint64_t position, std::span<char> out) const = 0;
  [[nodiscard]] virtual std::uint64_t size() const = 0;
};

/// A file, or stdin for "-". What cannot be read twice is first copied to a nameless file in
/// TMPDIR, encrypted under a key that only this process has.
std::unique_ptr<Source> open_source(const std::string& path);

std::unique_ptr<Source> memory_source(std::string bytes);

}  // namespace zinc::cli

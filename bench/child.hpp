// Another program, which answers each line with a line.
#pragma once

#include <sys/types.h>

#include <string>

namespace zinc::bench {

/// It runs only during ask(), and is stopped in between, so that no background work of its runtime
/// can fall into another case's time. It ends with this object, or with this process.
class Child {
 public:
  /// An empty argument is left out.
  explicit Child(std::string program, const std::string& argument = "");
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();

  /// Neither line has its newline. Throws if the program has ended.
  std::string ask(const std::string& line);

  /// The most memory that it has held so far.
  [[nodiscard]] double peak_bytes() const;

 private:
  [[noreturn]] void fail(const std::string& action) const;

  std::string program_;
  int socket_ = -1;
  pid_t pid_ = -1;
};

}  // namespace zinc::bench

// A file of stored objects, which can be read more than once.
#pragma once

#include <istream>
#include <vector>

#include <zinc/io/storage.hpp>

#include "src/cli/console.hpp"
#include "src/cli/source.hpp"

namespace zinc::cli {

class InputFile {
 public:
  /// "-" is stdin.
  explicit InputFile(const std::string& path);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] bool at_end() { return stream_.peek() == std::istream::traits_type::eof(); }
  void rewind();

  /// The header of the next object, which stays unread.
  [[nodiscard]] ObjectInfo peek();

  /// Returns work(stream). Errors get the file's name.
  template <class Work>
  auto read(const Work& work) {
    return about_file(path_, [&] { return work(stream_); });
  }

  /// The file's only object, in a context of its own.
  template <Storable T>
  T load_only() {
    return read([&](std::istream& in) {
      T object = load<T>(in);
      if (!at_end()) refuse("the data is damaged: more bytes follow the object");
      return object;
    });
  }

 private:
  class Buffer : public std::streambuf {
   public:
    explicit Buffer(std::unique_ptr<Source> source);
    Buffer(const Buffer&) = delete;
    Buffer& operator=(const Buffer&) = delete;
    ~Buffer() override;

   protected:
    int_type underflow() override;
    pos_type seekoff(off_type offset, std::ios::seekdir from, std::ios::openmode mode) override;
    pos_type seekpos(pos_type position, std::ios::openmode mode) override;

   private:
    void load_block(std::uint64_t start);

    std::unique_ptr<Source> source_;
    std::vector<char> block_;
    std::uint64_t start_ = 0;
  };

  std::string path_;
  Buffer buffer_;
  std::istream stream_;
};

}  // namespace zinc::cli

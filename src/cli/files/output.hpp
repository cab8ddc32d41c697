// Output files that appear whole or not at all.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <ostream>
#include <span>
#include <string>

#include <zinc/io/storage.hpp>

namespace zinc::cli {

enum class Content {
  binary,
  secret_key,  ///< Only its owner may read it.
  text,        ///< It may go to a terminal.
};

/// Writes to a file that has no name until it is complete, so not even a kill leaves a part behind.
/// Where the file system has no such files, a hidden one stands in, and is removed on any error and
/// on the usual signals. A file that is replaced keeps its permissions. "-", /dev/stdout and its
/// like, a pipe or a device is written directly.
class OutputFile {
 public:
  /// Throws if the path holds a key, or is one of the inputs. may_hold_key() explains `exported`.
  OutputFile(const std::string& path, std::span<const std::string> inputs,
             Content content = Content::binary, const ObjectInfo* exported = nullptr);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  std::ostream& stream() { return stream_; }
  /// The bytes written so far.
  [[nodiscard]] std::uint64_t size() const { return size_; }

  /// Gives the file its name, in place of any old one.
  void commit();

  /// Gives all of them their names or, if one is taken, none.
  static void commit_new(std::span<OutputFile* const> files);

 private:
  class Buffer : public std::streambuf {
   public:
    explicit Buffer(OutputFile& file) : file_(file) {}

   protected:
    std::streamsize xsputn(const char* bytes, std::streamsize count) override;

   private:
    OutputFile& file_;
  };

  void open_unnamed(mode_t mode);
  void sync() const;
  /// Fails if the name is taken.
  [[nodiscard]] bool link_as(const std::filesystem::path& name) const;
  void sync_folder() const;

  std::string path_;
  std::filesystem::path target_;  // empty if it is written directly
  std::filesystem::path hidden_;
  bool stands_in_ = false;
  int descriptor_ = -1;
  std::uint64_t size_ = 0;
  Buffer buffer_{*this};
  std::ostream stream_{&buffer_};
};

}  // namespace zinc::cli

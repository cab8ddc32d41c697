// Output files that appear whole or not at all.
#pragma once

#include <filesystem>
#include <ostream>
#include <span>
#include <string>
#include <vector>

namespace zinc::cli {

enum class Sensitivity { normal, secret };

/// Writes to a file that has no name until it is complete, so not even a kill leaves a part behind.
/// Where the file system has no such files, a hidden one stands in, and is removed on any error and
/// on the usual signals. "-", a pipe or a device is written directly.
class OutputFile {
 public:
  /// Throws if the path holds a key, or is one of the inputs. A secret file gets mode 0600.
  OutputFile(const std::string& path, std::span<const std::string> inputs,
             Sensitivity sensitivity = Sensitivity::normal);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  std::ostream& stream() { return stream_; }

  /// Gives the file its name, in place of any old one.
  void commit();

  /// Gives all of them their names or, if one is taken, none.
  static void commit_new(std::span<OutputFile* const> files);

 private:
  class Buffer : public std::streambuf {
   public:
    explicit Buffer(const OutputFile& file) : file_(file) {}

   protected:
    std::streamsize xsputn(const char* bytes, std::streamsize count) override;

   private:
    const OutputFile& file_;
  };

  void open_unnamed(Sensitivity sensitivity);
  void sync() const;
  /// Fails if the name is taken.
  [[nodiscard]] bool link_as(const std::filesystem::path& name) const;
  void sync_folder() const;

  std::string path_;
  std::filesystem::path target_;  // empty if it is written directly
  std::filesystem::path hidden_;
  bool stands_in_ = false;
  int descriptor_ = -1;
  Buffer buffer_{*this};
  std::ostream stream_{&buffer_};
};

}  // namespace zinc::cli

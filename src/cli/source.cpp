#include "src/cli/source.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <optional>
#include <vector>

#include "src/cli/console.hpp"
#include "src/random/stream.hpp"

namespace zinc::cli {
namespace {

struct Closer {
  void operator()(std::FILE* file) const {
    if (file != stdin) static_cast<void>(std::fclose(file));
  }
};
using File = std::unique_ptr<std::FILE, Closer>;

size_t read_from(std::FILE* file, std::span<char> out) {
  const size_t count = std::fread(out.data(), 1, out.size(), file);
  if (std::ferror(file) != 0) refuse_errno("cannot read");
  return count;
}

File temporary_file() {
  const char* variable = std::getenv("TMPDIR");
  const std::string folder = variable != nullptr && *variable != '\0' ? variable : "/tmp";
  std::string name = folder + "/zinc-XXXXXX";
  const int descriptor = mkostemp(name.data(), O_CLOEXEC);
  File file(descriptor >= 0 && unlink(name.c_str()) == 0 ? fdopen(descriptor, "w+") : nullptr);
  if (!file) refuse_errno(fmt::format("cannot make a temporary file in {} (see TMPDIR)", folder));
  return file;
}

class FileSource : public Source {
 public:
  explicit FileSource(File file) : file_(std::move(file)) {
    // A buffer would keep a copy of a secret key that nothing wipes.
    static_cast<void>(std::setvbuf(file_.get(), nullptr, _IONBF, 0));
    struct stat status {};
    if (fstat(fileno(file_.get()), &status) != 0) refuse_errno("cannot read");
    if (S_ISCHR(status.st_mode) && file_.get() != stdin && isatty(fileno(file_.get())) == 0) {
      refuse("this is a device, not a file");
    }
    if (!S_ISREG(status.st_mode) || ftello(file_.get()) != 0) spool();
  }

  size_t read(std::uint64_t position, std::span<char> out) const override {
    if (fseeko(file_.get(), static_cast<off_t>(position), SEEK_SET) != 0)
      refuse_errno("cannot read");
    const size_t count = read_from(file_.get(), out);
    scramble(position, out.first(count));
    return count;
  }

  [[nodiscard]] std::uint64_t size() const override {
    if (fseeko(file_.get(), 0, SEEK_END) != 0) refuse_errno("cannot read");
    return static_cast<std::uint64_t>(ftello(file_.get()));
  }

 private:
  void spool() {
    File copy = temporary_file();
    key_ = random::draw_seed({});
    std::vector<char> chunk(size_t{1} << 16);
    for (std::uint64_t position = 0; const size_t count = read_from(file_.get(), chunk);
         position += count) {
      scramble(position, std::span(chunk).first(count));
      if (std::fwrite(chunk.data(), 1, count, copy.get()) != count ||
          std::fflush(copy.get()) != 0) {
        refuse_errno("cannot write a temporary copy (TMPDIR names its folder)");
      }
    }
    file_ = std::move(copy);
  }

  void scramble(std::uint64_t position, std::span<char> bytes) const {
    if (!key_) return;
    const std::uint64_t block = position / 64;
    std::vector<Word> pad(bytes.size() / sizeof(Word) + 1);
    random::Stream(
        *key_, {static_cast<std::uint32_t>(block), static_cast<std::uint32_t>(block >> 32), 0, 0})
        .fill(pad);
    const auto* pad_bytes = reinterpret_cast<const char*>(pad.data());
    for (size_t i = 0; i < bytes.size(); ++i) bytes[i] = static_cast<char>(bytes[i] ^ pad_bytes[i]);
  }

  File file_;
  std::optional<random::Seed> key_;
};

class MemorySource : public Source {
 public:
  explicit MemorySource(std::string bytes) : bytes_(std::move(bytes)) {}

  size_t read(std::uint64_t position, std::span<char> out) const override {
    return position >= bytes_.size() ? 0 : bytes_.copy(out.data(), out.size(), position);
  }

  [[nodiscard]] std::uint64_t size() const override { return bytes_.size(); }

 private:
  std::string bytes_;
};

}  // namespace

std::unique_ptr<Source> open_source(const std::string& path) {
  File file(path == "-" ? stdin : std::fopen(path.c_str(), "rbe"));
  if (!file) refuse_errno("cannot open");
  return std::make_unique<FileSource>(std::move(file));
}

std::unique_ptr<Source> memory_source(std::string bytes) {
  return std::make_unique<MemorySource>(std::move(bytes));
}

}  // namespace zinc::cli

#include "src/cli/files/output.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <fstream>

#include <zinc/io/storage.hpp>

#include "src/cli/console.hpp"

namespace zinc::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::array interrupts{SIGINT, SIGTERM, SIGHUP, SIGQUIT};

/// The hidden files that an interrupt must remove.
std::array<std::atomic<const char*>, 4> to_remove;

void remove_and_die(int signal) {
  for (const auto& name : to_remove) {
    if (const char* path = name.load()) unlink(path);
  }
  static_cast<void>(std::signal(signal, SIG_DFL));
  static_cast<void>(std::raise(signal));
}

void replace_entry(const char* old_name, const char* new_name) {
  for (auto& name : to_remove) {
    const char* expected = old_name;
    if (name.compare_exchange_strong(expected, new_name)) return;
  }
}

/// Holds interrupts back for the few calls that must not be cut in two.
class Uninterrupted {
 public:
  Uninterrupted() {
    sigset_t blocked;
    sigemptyset(&blocked);
    for (const int signal : interrupts) sigaddset(&blocked, signal);
    pthread_sigmask(SIG_BLOCK, &blocked, &before_);
  }
  Uninterrupted(const Uninterrupted&) = delete;
  Uninterrupted& operator=(const Uninterrupted&) = delete;
  ~Uninterrupted() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

/// SEAL's files do not say what they hold, so one that only its owner may read counts as a key.
bool holds_key(const fs::path& path) {
  std::array<char, 8> start{};
  std::ifstream file(path, std::ios::binary);
  if (!file) return true;
  file.read(start.data(), start.size());
  const std::string_view bytes(start.data(), start.size());
  const auto kind = static_cast<ObjectKind>(start[6]);
  constexpr std::array keys{ObjectKind::secret_key, ObjectKind::public_key,
                            ObjectKind::evaluation_keys, ObjectKind::bundle_key,
                            ObjectKind::rekeying_key};
  if (bytes.starts_with("ZINC")) return std::ranges::count(keys, kind) != 0;
  return bytes.starts_with("\x5e\xa1") &&
         (path.extension() == ".key" ||
          (fs::status(path).permissions() & fs::perms::others_read) == fs::perms::none);
}

}  // namespace

OutputFile::OutputFile(const std::string& path, std::span<const std::string> inputs,
                       Sensitivity sensitivity)
    : path_(path) {
  stream_.exceptions(std::ios::badbit);
  // A file that grows past its limit must give an error, not a signal.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  if (path == "-") {
    if (isatty(STDOUT_FILENO) != 0)
      refuse("the output is binary, and stdout is a terminal; name a file with --out");
    descriptor_ = dup(STDOUT_FILENO);
  } else if (fs::exists(status) && !fs::is_regular_file(status)) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    for (const std::string& input : inputs) {
      if (fs::equivalent(path, input, ignored))
        refuse("{} is also an input, and would be lost; name another file with --out", path);
    }
    if (fs::exists(status) && holds_key(path))
      refuse("{} holds a key, and no key is ever overwritten; name another file", path);
    if (path.empty() || path.ends_with('/')) refuse("--out needs the name of a file");
    target_ = fs::exists(status) ? fs::canonical(path) : fs::absolute(path);
    open_unnamed(sensitivity);
  }
  if (descriptor_ < 0) refuse_errno("cannot write " + path);
}

void OutputFile::open_unnamed(Sensitivity sensitivity) {
  const mode_t mode = sensitivity == Sensitivity::secret ? 0600 : 0666;
  std::array<std::uint64_t, 1> random{};
  Generator().fill(random);
  hidden_ = target_.parent_path() / fmt::format(".zinc-{:016x}", random[0]);
#ifdef O_TMPFILE
  // Naming such a file goes through /proc.
  if (access("/proc/self/fd", X_OK) == 0)
    descriptor_ = open(target_.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, mode);
  if (descriptor_ >= 0) return;
#endif
  const Uninterrupted guard;
  descriptor_ = open(hidden_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode);
  if (descriptor_ < 0) return;
  stands_in_ = true;
  replace_entry(nullptr, hidden_.c_str());
  for (const int signal : interrupts) {
    if (std::signal(signal, remove_and_die) == SIG_IGN)
      static_cast<void>(std::signal(signal, SIG_IGN));
  }
}

OutputFile::~OutputFile() {
  close(descriptor_);
  if (!stands_in_) return;
  unlink(hidden_.c_str());
  replace_entry(hidden_.c_str(), nullptr);
}

std::streamsize OutputFile::Buffer::xsputn(const char* bytes, std::streamsize count) {
  for (std::streamsize done = 0; done < count;) {
    const ssize_t written =
        write(file_.descriptor_, bytes + done, static_cast<size_t>(count - done));
    if (written < 0 && errno != EINTR) refuse_errno("cannot write " + file_.path_);
    done += std::max<ssize_t>(written, 0);
  }
  return count;
}

void OutputFile::sync() const {
  if (fsync(descriptor_) != 0) refuse_errno("cannot write " + path_);
}

void OutputFile::sync_folder() const {
  const int folder = open(target_.parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) return;
  fsync(folder);
  close(folder);
}

bool OutputFile::link_as(const fs::path& name) const {
  if (stands_in_) {
    // Some file systems have no links, and others no renaming that refuses to replace.
    return link(hidden_.c_str(), name.c_str()) == 0 ||
           renameat2(AT_FDCWD, hidden_.c_str(), AT_FDCWD, name.c_str(), RENAME_NOREPLACE) == 0;
  }
  return linkat(AT_FDCWD, fmt::format("/proc/self/fd/{}", descriptor_).c_str(), AT_FDCWD,
                name.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

void OutputFile::commit() {
  if (target_.empty()) return;
  sync();
  const Uninterrupted guard;
  stands_in_ = stands_in_ || link_as(hidden_);
  if (!stands_in_ || rename(hidden_.c_str(), target_.c_str()) != 0)
    refuse_errno("cannot write " + path_);
  sync_folder();
}

void OutputFile::commit_new(std::span<OutputFile* const> files) {
  for (const OutputFile* file : files) file->sync();
  const Uninterrupted guard;
  for (size_t i = 0; i < files.size(); ++i) {
    if (files[i]->link_as(files[i]->target_)) continue;
    const int cause = errno;
    for (const OutputFile* done : files.first(i)) unlink(done->target_.c_str());
    errno = cause;
    refuse_errno("cannot write " + files[i]->path_);
  }
  files.front()->sync_folder();
}

}  // namespace zinc::cli

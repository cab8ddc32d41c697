#include "src/cli/console.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <iostream>
#include <system_error>

namespace zinc::cli {

void refuse_errno(std::string_view what) {
  const std::string cause = std::generic_category().message(errno);
  throw Error(Error::Kind::system, fmt::format("{}: {}", what, cause));
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 60;
  std::string result = "\"";
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    const bool continues_character = (byte & 0xc0) == 0x80;
    if (i >= longest && !continues_character) return result + "...\"";
    const bool c1_control =
        byte == 0xc2 && i + 1 < text.size() && static_cast<unsigned char>(text[i + 1]) < 0xa0;
    if (c1_control) ++i;
    result += byte < 0x20 || byte == 0x7f || c1_control ? '?' : text[i];
  }
  return result + '"';
}

std::string column_label(std::string_view name, std::size_t index) {
  return name.empty() ? std::to_string(index + 1) : in_quotes(name);
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string in_bytes(double bytes) {
  if (bytes >= 1e9) return fmt::format("{:.2f} GB", bytes / 1e9);
  if (bytes >= 1e6) return fmt::format("{:.2f} MB", bytes / 1e6);
  if (bytes >= 1e3) return fmt::format("{:.2f} kB", bytes / 1e3);
  return fmt::format("{:.2f} B", bytes);
}

void note(std::string_view text) { std::cerr << "note: " << text << '\n'; }
void warn(std::string_view text) { std::cerr << "warning: " << text << '\n'; }

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    refuse_errno("cannot write to stdout");
  }
}

Progress::Progress(std::string label, std::uint64_t total)
    : label_(std::move(label)),
      total_(total),
      terminal_(isatty(STDERR_FILENO) != 0),
      last_(std::chrono::steady_clock::now()) {}

Progress::~Progress() {
  if (shown_) std::cerr << "\r\033[K" << std::flush;
}

void Progress::update(std::uint64_t done) {
  if (terminal_ && std::chrono::steady_clock::now() - last_ >= std::chrono::milliseconds(100))
    show(done);
}

void Progress::show(std::uint64_t done) {
  if (!terminal_) return;
  last_ = std::chrono::steady_clock::now();
  shown_ = true;
  std::cerr << fmt::format("\r\033[K{}: {}", label_, done)
            << (total_ == 0 ? "" : fmt::format(" of {} ({}%)", total_, done * 100 / total_))
            << std::flush;
}

}  // namespace zinc::cli

#include "bench/child.hpp"

#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <stdexcept>
#include <string_view>
#include <utility>

#include "bench/instruments.hpp"

namespace zinc::bench {

Child::Child(std::string program, const std::string& argument) : program_(std::move(program)) {
  // Unlike a pipe, a socket can be written to without a SIGPIPE once the child has gone.
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) fail("connect to");
  pid_ = fork();
  if (pid_ == 0) {
    // A stopped child would never see its input end.
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(ends[1], STDIN_FILENO);
    dup2(ends[1], STDOUT_FILENO);
    execl(program_.c_str(), program_.c_str(), argument.empty() ? nullptr : argument.c_str(),
          nullptr);
    _exit(127);
  }
  close(ends[1]);
  socket_ = ends[0];
  if (pid_ < 0) {
    close(socket_);
    fail("start");
  }
}

Child::~Child() {
  close(socket_);
  kill(pid_, SIGKILL);
  waitpid(pid_, nullptr, 0);
}

std::string Child::ask(const std::string& line) {
  kill(pid_, SIGCONT);
  const std::string request = line + '\n';
  for (std::string_view left = request; !left.empty();) {
    const ssize_t sent = send(socket_, left.data(), left.size(), MSG_NOSIGNAL);
    if (sent < 0) fail("write to");
    left.remove_prefix(static_cast<std::size_t>(sent));
  }
  std::string answer;
  for (std::array<char, 4096> block{}; !answer.ends_with('\n');) {
    const ssize_t received = read(socket_, block.data(), block.size());
    if (received <= 0) fail("get an answer from");
    answer.append(block.data(), static_cast<std::size_t>(received));
  }
  answer.pop_back();
  kill(pid_, SIGSTOP);
  // WNOWAIT leaves a child that has ended to the destructor, so its id stays ours until then.
  siginfo_t change{};
  waitid(P_PID, static_cast<id_t>(pid_), &change, WSTOPPED | WEXITED | WNOWAIT);
  return answer;
}

double Child::peak_bytes() const { return process_memory("VmHWM:", std::to_string(pid_)); }

void Child::fail(const std::string& action) const {
  throw std::runtime_error("cannot " + action + " " + program_);
}

}  // namespace zinc::bench

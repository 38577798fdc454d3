#include "clients/cli/private_server.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <vector>

#include "absl/strings/str_cat.h"

namespace linecover::cli {
namespace {

absl::Status SystemError(const std::string& what) {
  return absl::UnavailableError(absl::StrCat("cannot ", what, ": ", std::strerror(errno)));
}

// $TMPDIR, unless a socket's address could not hold it: that is short, and is read as a URI.
std::string TemporaryDirectory() {
  const char* variable = std::getenv("TMPDIR");
  const std::string path = variable != nullptr ? variable : "";
  const bool fits = path.starts_with('/') && !path.starts_with("//") && path.size() <= 70 &&
                    path.find_first_of("%?#, ") == std::string::npos;
  return fits && access(path.c_str(), W_OK) == 0 ? path : "/tmp";
}

// The child's process id, or -1. Its standard output is `output`.
pid_t Spawn(std::vector<std::string> arguments, int output) {
  std::vector<char*> argv;
  argv.reserve(arguments.size() + 1);
  for (std::string& argument : arguments) argv.push_back(argument.data());
  argv.push_back(nullptr);
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child != 0) return child;
  // The parent may have died before the request took effect.
  if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent &&
      dup2(output, STDOUT_FILENO) >= 0) {
    execv(argv[0], argv.data());
  }
  _exit(127);
}

// False if the server ends without saying that it is ready.
bool AwaitReady(int input) {
  std::string said;
  std::array<char, 256> buffer;
  while (!said.ends_with("\nready\n")) {
    const ssize_t size = read(input, buffer.data(), buffer.size());
    if (size < 0 && errno == EINTR) continue;
    if (size <= 0) return false;
    said.append(buffer.data(), size);
  }
  return true;
}

}  // namespace

absl::StatusOr<std::unique_ptr<PrivateServer>> PrivateServer::Start(int threads) {
  const std::string program =
      std::filesystem::read_symlink("/proc/self/exe").replace_filename("linecoverd");
  if (access(program.c_str(), X_OK) != 0) return SystemError("run " + program);
  std::string directory = TemporaryDirectory() + "/linecover-XXXXXX";
  if (mkdtemp(directory.data()) == nullptr) return SystemError("make " + directory);
  std::unique_ptr<PrivateServer> server(new PrivateServer);
  server->directory_ = directory;

  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return SystemError("make a pipe");
  setenv("LINECOVER_STORE", ":memory:", /*replace=*/1);
  server->pid_ =
      Spawn({program, "--listen=" + server->address(), "--metrics-listen=", "--log-level=off",
             absl::StrCat("--threads=", threads)},
            ends[1]);
  close(ends[1]);
  const bool ready = AwaitReady(ends[0]);
  close(ends[0]);
  if (!ready) return absl::UnavailableError(program + " did not start");
  return server;
}

PrivateServer::~PrivateServer() {
  if (pid_ > 0) {
    kill(pid_, SIGKILL);  // It holds nothing that needs saving.
    waitpid(pid_, nullptr, 0);
  }
  Unlink();
}

void PrivateServer::Unlink() {
  unlink((directory_ + "/socket").c_str());
  rmdir(directory_.c_str());
}

}  // namespace linecover::cli

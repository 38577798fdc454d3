#include "clients/cli/connection/private_server.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>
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
  return absl::InternalError(absl::StrCat("cannot ", what, ": ", std::strerror(errno)));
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
  // Away from the terminal, whose Ctrl-C is for the parent alone. The parent may have died before
  // the request to die with it took effect.
  if (setsid() >= 0 && prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent &&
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

bool Connects(const std::string& socket_path) {
  sockaddr_un address{.sun_family = AF_UNIX, .sun_path = {}};
  socket_path.copy(address.sun_path, sizeof address.sun_path - 1);
  const int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const bool connected = connect(probe, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0;
  close(probe);
  return connected;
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
  server->address_ = "unix:" + server->SocketPath();

  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return SystemError("make a pipe");
  // It has one caller, who may be suspended, whom no estimate of memory should refuse, and whose
  // search can hurt no other.
  server->pid_ =
      Spawn({program, "--listen=" + server->address(), "--metrics-listen=", "--log-level=off",
             "--store=:memory:", "--stall-timeout=24h", "--memory-mib=1000000",
             "--search-processes=false", absl::StrCat("--threads=", threads)},
            ends[1]);
  close(ends[1]);
  const bool ready = AwaitReady(ends[0]);
  close(ends[0]);
  if (!ready) return absl::InternalError(program + " did not start");
  server->HideSocket();
  return server;
}

PrivateServer::~PrivateServer() {
  if (pid_ > 0) {
    kill(pid_, SIGKILL);  // It holds nothing that needs saving.
    waitpid(pid_, nullptr, 0);
  }
  if (socket_ >= 0) close(socket_);
  RemoveFiles();
}

std::string PrivateServer::Fate() const {
  siginfo_t end{};
  if (waitid(P_PID, pid_, &end, WEXITED | WNOHANG | WNOWAIT) != 0 || end.si_pid == 0) return "";
  return absl::StrCat(end.si_code == CLD_EXITED ? "exited with code " : "was killed by signal ",
                      end.si_status);
}

// Takes the socket out of the file system, so that nothing is left however this process ends. It
// is then reached through a descriptor, on kernels that allow that.
void PrivateServer::HideSocket() {
  socket_ = open(SocketPath().c_str(), O_PATH | O_CLOEXEC);
  const std::string alias = absl::StrCat("/proc/self/fd/", socket_);
  if (!Connects(alias)) return;
  address_ = "unix:" + alias;
  RemoveFiles();
}

void PrivateServer::RemoveFiles() {
  unlink(SocketPath().c_str());
  rmdir(directory_.c_str());
}

}  // namespace linecover::cli

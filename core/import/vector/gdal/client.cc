#include "core/import/vector/gdal/client.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <filesystem>
#include <system_error>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "core/import/limits.h"
#include "core/import/reader.h"
#include "core/import/shared/text.h"
#include "core/import/vector/gdal/wire.h"

namespace linecover::gdal {
namespace {

constexpr char kProgram[] = "linecover-gdal";

absl::Status SystemError(const char* what, int error) {
  return absl::UnavailableError(
      absl::StrCat("cannot ", what, " ", kProgram, ": ", std::generic_category().message(error)));
}

absl::StatusOr<std::string> FindProgram() {
  std::error_code ignored;
  const std::filesystem::path own = std::filesystem::read_symlink("/proc/self/exe", ignored);
  for (const std::filesystem::path& folder : {own.parent_path(), {LINECOVER_INSTALL_BINDIR}}) {
    const std::string path = folder / kProgram;
    if (folder.is_absolute() && access(path.c_str(), X_OK) == 0) return path;
  }
  return absl::FailedPreconditionError(absl::StrCat("this format needs the program ", kProgram,
                                                    ", which is not installed beside the server"));
}

absl::StatusOr<pid_t> Spawn(int input, int output) {
  ASSIGN_OR_RETURN(std::string path, FindProgram());
  // The child gets none of the server's secrets, and none of GDAL's many switches.
  std::vector<char*> environment;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    for (const char* name : {"LD_LIBRARY_PATH=", "PROJ_DATA=", "PROJ_LIB="}) {
      if (absl::StartsWith(*entry, name)) environment.push_back(*entry);
    }
  }
  // GDAL may link a BLAS that starts a thread with a large buffer for each core, which would use up
  // the child's memory before it has read anything.
  std::array<std::string, 2> one_thread = {"OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1"};
  for (std::string& entry : one_thread) environment.push_back(entry.data());
  environment.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  const absl::Cleanup destroy = [&] { posix_spawn_file_actions_destroy(&actions); };
  posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
  const std::array<char*, 2> arguments = {path.data(), nullptr};
  pid_t child = 0;
  const int error =
      posix_spawn(&child, path.c_str(), &actions, nullptr, arguments.data(), environment.data());
  if (error != 0) return SystemError("start", error);
  return child;
}

absl::Status ReadToEnd(int descriptor, const Context& context, std::string& bytes) {
  std::array<char, 1 << 16> chunk;
  while (bytes.size() <= 2 * kMaxUnpackedBytes) {
    RETURN_IF_ERROR(context.Check());
    pollfd ready = {descriptor, POLLIN, 0};
    if (poll(&ready, 1, 20) <= 0) continue;
    const ssize_t size = TEMP_FAILURE_RETRY(read(descriptor, chunk.data(), chunk.size()));
    if (size < 0) return SystemError("hear from", errno);
    if (size == 0) return absl::OkStatus();
    bytes.append(chunk.data(), size);
  }
  return Invalid("the layer holds more than ", kMaxUnpackedBytes >> 19, " MiB");
}

}  // namespace

absl::Status Call(const std::string& request, const Context& context, std::string& reply) {
  // A file in memory, unlike a pipe, can neither block nor raise SIGPIPE.
  const int input = memfd_create(kProgram, MFD_CLOEXEC);
  if (input < 0) return SystemError("write to", errno);
  const absl::Cleanup close_input = [&] { close(input); };
  for (size_t at = 0; at < request.size();) {
    const ssize_t size = TEMP_FAILURE_RETRY(write(input, &request[at], request.size() - at));
    if (size < 0) return SystemError("write to", errno);
    at += size;
  }
  std::array<int, 2> output;
  if (pipe2(output.data(), O_CLOEXEC) != 0) return SystemError("hear from", errno);
  const absl::Cleanup close_output = [&] { close(output[0]); };
  const absl::StatusOr<pid_t> child = Spawn(input, output[1]);
  close(output[1]);
  RETURN_IF_ERROR(child.status());

  absl::Status heard = absl::UnknownError("");
  int status = 0;
  {
    const absl::Cleanup reap = [&] {
      if (!heard.ok()) kill(*child, SIGKILL);
      TEMP_FAILURE_RETRY(waitpid(*child, &status, 0));
    };
    heard = ReadToEnd(output[0], context, reply);
  }
  if (!heard.ok() || status == 0) return heard;
  if (WIFEXITED(status)) {
    return absl::InternalError(absl::StrCat(kProgram, " could not start or confine itself (exit ",
                                            WEXITSTATUS(status), "); it needs GDAL and seccomp"));
  }
  return Invalid("GDAL gave up on the file (signal ", WTERMSIG(status),
                 "): it is damaged, or needs too much time or memory");
}

absl::StatusOr<std::string> Project(const std::string& crs, std::vector<Point>& points,
                                    const Context& context) {
  Writer request;
  request.PutAll(Tag::kProject, crs, points);
  std::string bytes;
  RETURN_IF_ERROR(Call(request.bytes(), context, bytes));
  Scanner reply(bytes);
  const Tag tag = reply.NextTag();
  const std::string text(reply.Text());
  std::vector<Point> projected = reply.List<Point>();
  if (tag != Tag::kProjected || projected.size() != points.size()) {
    return Invalid("cannot convert from the CRS ", Quote(crs), ": ", Printable(text, 300),
                   "; name the right one, or planar, with ", OptionName("crs"));
  }
  points = std::move(projected);
  return text;
}

}  // namespace linecover::gdal

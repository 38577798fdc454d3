#include "server/store/disk.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace linecover {
namespace {

absl::Status WriteAndSync(const std::string& path, int flags, std::string_view bytes) {
  ASSIGN_OR_RETURN(const Descriptor file, Descriptor::Open(path, O_WRONLY | flags));
  while (!bytes.empty()) {
    const ssize_t size = write(file.number(), bytes.data(), bytes.size());
    if (size < 0 && errno != EINTR) return FileError("write", path);
    bytes.remove_prefix(std::max<ssize_t>(size, 0));
  }
  return fsync(file.number()) == 0 ? absl::OkStatus() : FileError("write", path);
}

}  // namespace

absl::StatusOr<Descriptor> Descriptor::Open(const std::string& path, int flags) {
  const int number = open(path.c_str(), flags | O_CLOEXEC, 0660);
  if (number < 0) return FileError("open", path);
  return Descriptor(number);
}

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

absl::Status FileError(const char* verb, const std::string& path) {
  const int error = errno;
  const bool full = error == ENOSPC || error == EDQUOT || error == EFBIG;
  return {full              ? absl::StatusCode::kResourceExhausted
          : error == ENOENT ? absl::StatusCode::kNotFound
                            : absl::StatusCode::kUnavailable,
          absl::StrCat(full ? "the store's disk is full: " : "", "cannot ", verb, " ", path, ": ",
                       std::generic_category().message(error))};
}

absl::StatusOr<Descriptor> LockFile(const std::string& path, bool alone) {
  ASSIGN_OR_RETURN(Descriptor lock, Descriptor::Open(path, O_RDWR | O_CREAT));
  while (flock(lock.number(), alone ? LOCK_EX : LOCK_SH) != 0) {
    if (errno != EINTR) return FileError("lock", path);
  }
  return lock;
}

absl::Status AppendToFile(const std::string& path, std::string_view bytes) {
  return WriteAndSync(path, O_APPEND, bytes);
}

absl::StatusOr<std::string> ReadFile(const std::string& path, size_t max_bytes, size_t offset) {
  ASSIGN_OR_RETURN(const Descriptor file, Descriptor::Open(path, O_RDONLY));
  if (offset > 0 && lseek(file.number(), static_cast<off_t>(offset), SEEK_SET) < 0)
    return FileError("read", path);
  std::string bytes;
  while (bytes.size() < max_bytes) {
    // Straight into the result: the threads that serve metrics have no stack for a buffer.
    const size_t held = bytes.size();
    bytes.resize(std::min(max_bytes, held + std::clamp<size_t>(held, 1 << 12, 1 << 20)));
    const ssize_t size = read(file.number(), bytes.data() + held, bytes.size() - held);
    if (size < 0 && errno != EINTR) return FileError("read", path);
    bytes.resize(held + std::max<ssize_t>(size, 0));
    if (size == 0) break;
  }
  return bytes;
}

absl::StatusOr<std::vector<std::string>> ListDirectory(const std::string& path) {
  const std::unique_ptr<DIR, int (*)(DIR*)> directory(opendir(path.c_str()), closedir);
  if (directory == nullptr) return FileError("list", path);
  std::vector<std::string> names;
  while (true) {
    errno = 0;
    const dirent* entry = readdir(directory.get());
    if (entry == nullptr) break;
    if (entry->d_name[0] != '.') names.emplace_back(entry->d_name);
  }
  if (errno != 0) return FileError("list", path);
  return names;
}

absl::Status SyncDirectory(const std::string& path) {
  ASSIGN_OR_RETURN(const Descriptor directory, Descriptor::Open(path, O_RDONLY | O_DIRECTORY));
  return fsync(directory.number()) == 0 ? absl::OkStatus() : FileError("sync", path);
}

absl::Status ReplaceFile(const std::string& path, const std::string& draft,
                         std::string_view bytes) {
  absl::Status status = WriteAndSync(draft, O_CREAT | O_EXCL, bytes);
  if (status.ok() && std::rename(draft.c_str(), path.c_str()) != 0) {
    status = FileError("write", path);
  }
  if (status.ok()) return SyncDirectory(path.substr(0, path.rfind('/') + 1));
  unlink(draft.c_str());
  return status;
}

}  // namespace linecover

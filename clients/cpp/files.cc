#include "clients/cpp/files.h"

#include <google/protobuf/stubs/common.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <random>
#include <system_error>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"

namespace linecover {
namespace {

absl::Status FileError(const char* verb, const std::string& path) {
  return absl::InvalidArgumentError(
      absl::StrCat("cannot ", verb, " ", path, ": ", std::generic_category().message(errno)));
}

// Sets errno if it fails.
bool WriteInPlace(const std::string& path, const char* mode, const std::string& bytes) {
  FILE* stream = std::fopen(path.c_str(), mode);
  if (stream == nullptr) return false;
  const bool written = std::fwrite(bytes.data(), 1, bytes.size(), stream) == bytes.size();
  return std::fclose(stream) == 0 && written;
}

}  // namespace

absl::StatusOr<v1::File> ReadForUpload(const std::string& path) {
  const std::unique_ptr<FILE, int (*)(FILE*)> stream(std::fopen(path.c_str(), "rbe"), std::fclose);
  if (stream == nullptr) return FileError("read", path);
  v1::File file;
  std::error_code no_size;  // As for a pipe.
  if (const uintmax_t size = std::filesystem::file_size(path, no_size); !no_size)
    file.mutable_content()->reserve(std::min<uintmax_t>(size, INT32_MAX));
  std::array<char, 1 << 16> buffer;
  while (const size_t size = std::fread(buffer.data(), 1, buffer.size(), stream.get())) {
    file.mutable_content()->append(buffer.data(), size);
  }
  if (std::ferror(stream.get()) != 0) return FileError("read", path);

  std::string name = std::filesystem::path(path).filename();
  if (!google::protobuf::internal::IsStructurallyValidUTF8(name)) {
    std::ranges::replace_if(
        name, [](char byte) { return !absl::ascii_isascii(byte); }, '_');
  }
  file.set_name(name);
  return file;
}

absl::Status SaveExport(const std::string& path, const std::string& bytes) {
  std::error_code ignored;
  const std::filesystem::file_status old = std::filesystem::symlink_status(path, ignored);
  if (exists(old) && !is_regular_file(old)) {
    return WriteInPlace(path, "wbe", bytes) ? absl::OkStatus() : FileError("write", path);
  }
  const std::string partial = absl::StrCat(path, ".", absl::Hex(std::random_device()()), ".part");
  if (WriteInPlace(partial, "wbxe", bytes)) {
    if (exists(old)) std::filesystem::permissions(partial, old.permissions(), ignored);
    if (std::rename(partial.c_str(), path.c_str()) == 0) return absl::OkStatus();
  }
  absl::Status error = FileError("write", path);
  std::filesystem::remove(partial, ignored);
  return error;
}

}  // namespace linecover

#include "clients/cli/files.h"

#include <google/protobuf/stubs/common.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"

namespace linecover::cli {
namespace {

absl::Status FileError(const char* verb, const std::string& path) {
  return absl::InvalidArgumentError(
      absl::StrCat("cannot ", verb, " ", path, ": ", std::strerror(errno)));
}

}  // namespace

absl::StatusOr<v1::File> ReadFile(const std::string& path) {
  const std::unique_ptr<FILE, int (*)(FILE*)> stream(std::fopen(path.c_str(), "rbe"), std::fclose);
  if (stream == nullptr) return FileError("read", path);
  v1::File file;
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

}  // namespace linecover::cli

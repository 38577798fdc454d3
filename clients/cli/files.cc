#include "clients/cli/files.h"

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "clients/cli/print/text.h"
#include "clients/cpp/files.h"
#include "core/base/status_macros.h"

namespace linecover::cli {

absl::StatusOr<std::string> ReadText(const std::string& path) {
  ASSIGN_OR_RETURN(const v1::File file, ReadForUpload(path));
  if (!IsUtf8(file.content())) return absl::InvalidArgumentError(path + " is not UTF-8 text");
  return std::string(absl::StripPrefix(file.content(), "\xEF\xBB\xBF"));
}

absl::Status CheckWritable(const std::string& path) {
  std::error_code ignored;
  const bool directory = std::filesystem::is_directory(path, ignored);
  const std::filesystem::path checked = std::filesystem::exists(path, ignored)
                                            ? std::filesystem::path(path)
                                            : std::filesystem::path(path).parent_path() / ".";
  if (!directory && access(checked.c_str(), W_OK) == 0) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(
      "cannot write ", path, ": ", directory ? "it is a directory" : std::strerror(errno)));
}

}  // namespace linecover::cli

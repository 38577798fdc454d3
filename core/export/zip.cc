#include "core/export/zip.h"

#include <minizip/zip.h>

#include <algorithm>
#include <new>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/export/export.h"

namespace linecover {
namespace {

ZipWriter::Buffer& BufferOf(voidpf stream) { return *static_cast<ZipWriter::Buffer*>(stream); }

zlib_filefunc64_def InMemory(ZipWriter::Buffer& buffer) {
  return {
      .zopen64_file = [](voidpf opaque, const void*, int) { return opaque; },
      .zread_file = [](voidpf, voidpf, void*, uLong) -> uLong { return 0; },
      .zwrite_file = [](voidpf, voidpf stream, const void* data, uLong size) -> uLong {
        auto& [bytes, position] = BufferOf(stream);
        try {
          bytes.replace(position, size, static_cast<const char*>(data), size);
        } catch (const std::bad_alloc&) {
          return 0;  // No exception may pass through C.
        }
        position += size;
        return size;
      },
      .ztell64_file = [](voidpf, voidpf stream) -> ZPOS64_T { return BufferOf(stream).position; },
      .zseek64_file =
          [](voidpf, voidpf stream, ZPOS64_T offset, int origin) {
            auto& [bytes, position] = BufferOf(stream);
            if (origin == ZLIB_FILEFUNC_SEEK_CUR) offset += position;
            if (origin == ZLIB_FILEFUNC_SEEK_END) offset += bytes.size();
            if (offset > bytes.size()) return -1L;
            position = offset;
            return 0L;
          },
      .zclose_file = [](voidpf, voidpf) { return 0; },
      .zerror_file = [](voidpf, voidpf) { return 0; },
      .opaque = &buffer};
}

absl::Status CannotZip() { return absl::ResourceExhaustedError("no memory to build the .zip"); }

}  // namespace

ZipWriter::ZipWriter() {
  zlib_filefunc64_def functions = InMemory(buffer_);
  zip_ = zipOpen2_64("", APPEND_STATUS_CREATE, nullptr, &functions);
}

ZipWriter::~ZipWriter() {
  if (zip_ != nullptr) zipClose(zip_, nullptr);
}

absl::Status ZipWriter::Add(const std::string& name, std::string_view content) {
  zip_fileinfo info = {};
  info.tmz_date.tm_mday = 1;
  info.tmz_date.tm_year = 1980;
  if (zipOpenNewFileInZip64(zip_, name.c_str(), &info, nullptr, 0, nullptr, 0, nullptr, Z_DEFLATED,
                            Z_DEFAULT_COMPRESSION, content.size() >= UINT32_MAX) != ZIP_OK) {
    return CannotZip();
  }
  while (!content.empty()) {
    const size_t piece = std::min<size_t>(content.size(), 1 << 20);
    if (zipWriteInFileInZip(zip_, content.data(), piece) != ZIP_OK) return CannotZip();
    content.remove_prefix(piece);
  }
  return zipCloseFileInZip(zip_) == ZIP_OK ? absl::OkStatus() : CannotZip();
}

absl::StatusOr<std::string> ZipWriter::Finish() && {
  if (zipClose(std::exchange(zip_, nullptr), nullptr) != ZIP_OK) return CannotZip();
  return std::move(buffer_.bytes);
}

std::string FileNameOf(const Numbers& numbers) {
  std::string name;
  for (const auto& [word, number] :
       {std::pair("day-", numbers.day), std::pair("team-", numbers.team),
        std::pair("robot-", numbers.robot)}) {
    if (number > 0) absl::StrAppend(&name, word, number, "_");
  }
  return name +
         (numbers.tour > 0 ? absl::StrCat("tour-", numbers.region, ".", numbers.tour) : "driver");
}

absl::StatusOr<std::string> ZipTours(const Plan& plan, Part part, const std::string& extension,
                                     absl::FunctionRef<absl::StatusOr<std::string>(Part)> write,
                                     const Context& context) {
  ASSIGN_OR_RETURN(const Excerpt excerpt, ExcerptOf(plan, part));
  RETURN_IF_ERROR(RequireSteps(plan));
  ZipWriter zip;
  for (const PlanLeg& leg : excerpt.legs) {
    RETURN_IF_ERROR(context.Check());
    if (leg.tour == 0) continue;
    ASSIGN_OR_RETURN(const std::string file, write({.region = leg.region, .tour = leg.tour}));
    RETURN_IF_ERROR(zip.Add(FileNameOf(leg) + extension, file));
  }
  return std::move(zip).Finish();
}

}  // namespace linecover

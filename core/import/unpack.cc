#include "core/import/unpack.h"

#define ZLIB_CONST
#include <bzlib.h>
#include <minizip/unzip.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

using Chunk = std::array<char, 1 << 16>;

bool IsGzip(absl::string_view bytes) { return absl::StartsWith(bytes, "\x1F\x8B"); }
bool IsZip(absl::string_view bytes) { return absl::StartsWith(bytes, "PK\x03\x04"); }
bool IsBzip2(absl::string_view bytes) {
  return bytes.size() >= 10 && absl::StartsWith(bytes, "BZh") &&
         (bytes.substr(4, 6) == "1AY&SY" || bytes.substr(4, 6) == "\x17rE8P\x90");
}

// Lets minizip read from memory.
struct MemoryFile {
  absl::string_view bytes;
  size_t at = 0;

  zlib_filefunc64_def Functions() {
    zlib_filefunc64_def functions = {};
    functions.opaque = this;
    functions.zopen64_file = [](void* self, const void*, int) { return self; };
    functions.zclose_file = functions.zerror_file = [](void*, void*) { return 0; };
    functions.ztell64_file = [](void* self, void*) -> ZPOS64_T { return Of(self).at; };
    functions.zread_file = [](void* self, void*, void* out, uLong size) -> uLong {
      const size_t count = Std(Of(self).bytes).copy(static_cast<char*>(out), size, Of(self).at);
      Of(self).at += count;
      return count;
    };
    functions.zseek64_file = [](void* self, void*, ZPOS64_T offset, int origin) -> long {
      MemoryFile& file = Of(self);
      if (origin == ZLIB_FILEFUNC_SEEK_CUR) offset += file.at;
      if (origin == ZLIB_FILEFUNC_SEEK_END) offset += file.bytes.size();
      if (offset > file.bytes.size()) return -1;
      file.at = offset;
      return 0;
    };
    return functions;
  }

  static MemoryFile& Of(void* self) { return *static_cast<MemoryFile*>(self); }
};

// Folders, and what macOS adds to an archive.
bool IsClutter(absl::string_view path) {
  return BaseName(path).empty() || absl::StartsWith(BaseName(path), ".");
}

bool MarksWorkbook(const FileView& member) {
  return member.name == "xl/workbook.xml" ||
         (member.name == "mimetype" && absl::StrContains(member.bytes, "opendocument.spreadsheet"));
}

}  // namespace

absl::Status Unpacker::Unpack(const FileView& file, std::vector<FileView>& files, int depth) {
  if (!IsGzip(file.bytes) && !IsBzip2(file.bytes) && !IsZip(file.bytes)) {
    if (files.size() >= kMaxFiles) return Invalid("more than ", kMaxFiles, " files");
    files.push_back(file);
    return absl::OkStatus();
  }
  if (depth >= kMaxPackingDepth) {
    return Invalid("archives are nested more than ", kMaxPackingDepth, " deep");
  }
  std::vector<FileView> members;
  if (IsZip(file.bytes)) {
    RETURN_IF_ERROR(Unzip(file.bytes, members));
    // It has now been shown to fit the limits, and GDAL wants it whole.
    if (std::ranges::any_of(members, MarksWorkbook)) {
      files.push_back(file);
      return absl::OkStatus();
    }
    // So that the members of two inner archives can be told apart.
    for (FileView& member : members) {
      if (depth > 0) member.name = absl::StrCat(file.name, "/", member.name);
    }
  } else {
    std::string& out = buffers_.emplace_back();
    RETURN_IF_ERROR(IsGzip(file.bytes) ? Gunzip(file.bytes, out) : Bunzip(file.bytes, out));
    const std::string extension = Extension(file.name);
    const size_t cut = extension == "gz" || extension == "bz2" ? extension.size() + 1 : 0;
    members.push_back({file.name.substr(0, file.name.size() - cut), out});
  }
  for (const FileView& member : members) RETURN_IF_ERROR(Unpack(member, files, depth + 1));
  return absl::OkStatus();
}

absl::Status Unpacker::OverLimit() const {
  return Invalid("it unpacks to more than the limit of ", limit_ >> 20, " MiB");
}

absl::Status Unpacker::Append(absl::string_view chunk, std::string& out) {
  if (chunk.size() > budget_) return OverLimit();
  budget_ -= chunk.size();
  out.append(chunk.data(), chunk.size());
  return context_.Check();
}

absl::Status Unpacker::Gunzip(absl::string_view bytes, std::string& out) {
  // The last four bytes state the size. They may lie, so they only serve to act early.
  size_t stated = 0;
  for (size_t i = 1; i <= 4 && i <= bytes.size(); ++i) {
    stated = stated << 8 | static_cast<uint8_t>(bytes[bytes.size() - i]);
  }
  out.reserve(std::min({stated, budget_, 20 * bytes.size()}));

  z_stream stream = {};
  if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) return absl::InternalError("zlib failed");
  const absl::Cleanup end = [&] { inflateEnd(&stream); };
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = bytes.size();
  Chunk chunk;
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = chunk.size();
    const int result = inflate(&stream, Z_NO_FLUSH);
    if (result != Z_OK && result != Z_STREAM_END) {
      return Invalid("the gzip data is ", result == Z_BUF_ERROR ? "cut short" : "damaged",
                     " at byte ", bytes.size() - stream.avail_in);
    }
    RETURN_IF_ERROR(Append({chunk.data(), chunk.size() - stream.avail_out}, out));
    if (result != Z_STREAM_END) continue;
    if (stream.avail_in == 0) return absl::OkStatus();
    inflateReset(&stream);  // Parallel compressors write one stream after another.
  }
}

absl::Status Unpacker::Bunzip(absl::string_view bytes, std::string& out) {
  Chunk chunk;
  for (absl::string_view rest = bytes; !rest.empty();) {
    bz_stream stream = {};
    if (BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK) return absl::InternalError("bzip2 failed");
    const absl::Cleanup end = [&] { BZ2_bzDecompressEnd(&stream); };
    stream.next_in = const_cast<char*>(rest.data());  // bzip2 does not write to it.
    stream.avail_in = rest.size();
    for (int result = BZ_OK; result != BZ_STREAM_END;) {
      stream.next_out = chunk.data();
      stream.avail_out = chunk.size();
      result = BZ2_bzDecompress(&stream);
      const bool starved = result == BZ_OK && stream.avail_in == 0 && stream.avail_out > 0;
      if (starved || result < 0) {
        return Invalid("the bzip2 data is ", starved ? "cut short" : "damaged", " at byte ",
                       bytes.size() - stream.avail_in);
      }
      RETURN_IF_ERROR(Append({chunk.data(), chunk.size() - stream.avail_out}, out));
    }
    rest = rest.substr(rest.size() - stream.avail_in);
  }
  return absl::OkStatus();
}

absl::Status Unpacker::Unzip(absl::string_view bytes, std::vector<FileView>& members) {
  MemoryFile memory{bytes};
  zlib_filefunc64_def functions = memory.Functions();
  const std::unique_ptr<void, int (*)(unzFile)> zip(unzOpen2_64("", &functions), unzClose);
  if (zip == nullptr) return Invalid("the zip archive is damaged or cut short");
  Chunk chunk;
  size_t count = 0;
  int result = unzGoToFirstFile(zip.get());
  for (; result == UNZ_OK; result = unzGoToNextFile(zip.get())) {
    if (++count > kMaxFiles) return Invalid("the archive holds more than ", kMaxFiles, " files");
    unz_file_info64 info;
    result = unzGetCurrentFileInfo64(zip.get(), &info, chunk.data(), chunk.size(), nullptr, 0,
                                     nullptr, 0);
    if (result != UNZ_OK) break;
    const std::string name(chunk.data(), info.size_filename);
    if (IsClutter(name)) continue;
    if ((info.flag & 1) != 0) return Invalid(Quote(name), " in the archive is encrypted");
    if (info.uncompressed_size > budget_) return OverLimit();
    std::string& out = buffers_.emplace_back();
    int size = unzOpenCurrentFile(zip.get()) == UNZ_OK ? 1 : -1;
    while (size > 0 && (size = unzReadCurrentFile(zip.get(), chunk.data(), chunk.size())) > 0) {
      RETURN_IF_ERROR(Append({chunk.data(), static_cast<size_t>(size)}, out));
    }
    if (size < 0 || unzCloseCurrentFile(zip.get()) != UNZ_OK ||
        out.size() != info.uncompressed_size) {
      return Invalid(Quote(name), " in the archive is damaged, or not packed with Deflate");
    }
    members.push_back({name, out});
  }
  if (result != UNZ_END_OF_LIST_OF_FILE) return Invalid("the zip archive's index is damaged");
  if (members.empty()) return Invalid("the zip archive holds no files");
  return absl::OkStatus();
}

}  // namespace linecover

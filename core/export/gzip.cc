#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>

#include "core/base/status_macros.h"
#include "core/export/export.h"

namespace linecover {

absl::StatusOr<std::string> Gzip(std::string_view bytes, const Context& context) {
  constexpr int kGzipWindowBits = MAX_WBITS + 16;
  constexpr int kDefaultMemoryLevel = 8;
  z_stream stream{};
  if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, kGzipWindowBits, kDefaultMemoryLevel,
                   Z_DEFAULT_STRATEGY) != Z_OK) {
    return absl::ResourceExhaustedError("no memory to compress the file");
  }
  const std::unique_ptr<z_stream, int (*)(z_stream*)> cleanup(&stream, deflateEnd);

  std::string packed;
  std::array<char, 1 << 16> buffer;
  int result = Z_OK;
  while (result == Z_OK) {
    RETURN_IF_ERROR(context.Check());
    // In pieces, because zlib counts in 32 bits.
    const size_t piece = std::min<size_t>(bytes.size(), 1 << 20);
    stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream.avail_in = piece;
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = buffer.size();
    result = deflate(&stream, piece == bytes.size() ? Z_FINISH : Z_NO_FLUSH);
    bytes.remove_prefix(piece - stream.avail_in);
    packed.append(buffer.data(), buffer.size() - stream.avail_out);
  }
  if (result != Z_STREAM_END) return absl::InternalError("could not compress the file");
  return packed;
}

}  // namespace linecover

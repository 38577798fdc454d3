#pragma once

#include <deque>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/base/context.h"
#include "core/import/limits.h"
#include "core/import/reader.h"

namespace linecover {

// Opens gzip, bzip2 and zip files in memory, by their content, and owns what comes out of them.
class Unpacker {
 public:
  // `budget` bounds the bytes unpacked over all calls. `context` must outlive this.
  explicit Unpacker(const Context& context, size_t budget = kMaxUnpackedBytes)
      : context_(context), limit_(budget), budget_(budget) {}

  // Appends to `files` the members of an archive, the content of a compressed file, or else `file`
  // itself, as also for a workbook. A member's path is only ever a label.
  absl::Status Unpack(const FileView& file, std::vector<FileView>& files, int depth = 0);

 private:
  absl::Status Gunzip(absl::string_view bytes, std::string& out);
  absl::Status Bunzip(absl::string_view bytes, std::string& out);
  absl::Status Unzip(absl::string_view bytes, std::vector<FileView>& members);
  absl::Status Append(absl::string_view chunk, std::string& out);
  absl::Status OverLimit() const;

  const Context& context_;
  size_t limit_;
  size_t budget_;
  std::deque<std::string> buffers_;
};

}  // namespace linecover

#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/export/legs.h"

namespace linecover {

// Builds a .zip in memory. The same files give the same bytes.
class ZipWriter {
 public:
  struct Buffer {
    std::string bytes;
    size_t position = 0;
  };

  ZipWriter();
  ZipWriter(const ZipWriter&) = delete;
  ZipWriter& operator=(const ZipWriter&) = delete;
  ~ZipWriter();

  absl::Status Add(const std::string& name, std::string_view content);
  absl::StatusOr<std::string> Finish() &&;

 private:
  Buffer buffer_;
  void* zip_ = nullptr;
};

// Such as "day-2_team-1_robot-3_tour-4.1", or for a driver "team-1_driver".
std::string FileNameOf(const Numbers& numbers);

}  // namespace linecover

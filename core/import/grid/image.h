#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace linecover {

struct Image {
  static constexpr int16_t kTransparent = -1;

  int width = 0;
  int height = 0;
  // Row by row from the top: from 0 for black to 255 for white, or kTransparent.
  std::vector<int16_t> shades;
};

// Refuses an image that is empty or beyond the limits.
absl::Status CheckImageSize(int64_t width, int64_t height);

// Decodes PNG, PGM or PPM. Colours are averaged, and no gamma is applied.
absl::StatusOr<Image> DecodeImage(absl::string_view bytes);

}  // namespace linecover

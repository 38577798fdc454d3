#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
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

// A PNG of `pixels`, row by row from the top. Each is an index into `palette`, which has a red, a
// green and a blue byte for each colour.
absl::StatusOr<std::string> EncodePng(int width, int height, std::span<const std::byte> pixels,
                                      std::span<const uint8_t> palette);

}  // namespace linecover

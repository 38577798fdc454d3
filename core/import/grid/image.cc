#include "core/import/grid/image.h"

#include <png.h>

#include <algorithm>
#include <csetjmp>
#include <string>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "core/import/limits.h"
#include "core/import/reader.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

// The next decimal number, past white space and comments; -1 if there is none.
int64_t TakeNumber(absl::string_view& text) {
  while (absl::StartsWith(text = absl::StripLeadingAsciiWhitespace(text), "#")) TakeLine(text);
  if (text.empty() || !absl::ascii_isdigit(text[0])) return -1;
  int64_t number = 0;
  for (; !text.empty() && absl::ascii_isdigit(text[0]); text.remove_prefix(1)) {
    number = std::min<int64_t>(10 * number + (text[0] - '0'), INT32_MAX);
  }
  return number;
}

absl::StatusOr<Image> DecodeNetpbm(absl::string_view bytes) {
  const bool binary = bytes[1] >= '5';
  const int channels = bytes[1] == '3' || bytes[1] == '6' ? 3 : 1;
  bytes.remove_prefix(2);
  const int64_t width = TakeNumber(bytes);
  const int64_t height = TakeNumber(bytes);
  const int64_t white = TakeNumber(bytes);
  if (width < 0 || height < 0 || white < 1 || white > 65535 || bytes.empty()) {
    return Invalid("the image's header lacks its width, its height or a white from 1 to 65535");
  }
  RETURN_IF_ERROR(CheckImageSize(width, height));
  const size_t sample_size = white > 255 ? 2 : 1;
  const size_t size = width * height * channels * (binary ? sample_size : 1);
  bytes.remove_prefix(absl::StartsWith(bytes, "\r\n") && bytes.size() == size + 2 ? 2 : 1);
  if (bytes.size() < size) {
    return Invalid("the image is cut short: it has ", bytes.size(), " bytes for ", width, " x ",
                   height, " pixels");
  }
  const auto take_sample = [&]() -> int64_t {
    if (!binary) return TakeNumber(bytes);
    int64_t sample = 0;
    for (const char byte : bytes.substr(0, sample_size)) sample = sample << 8 | (byte & 0xFF);
    bytes.remove_prefix(sample_size);
    return sample;
  };
  Image image = {static_cast<int>(width), static_cast<int>(height),
                 std::vector<int16_t>(width * height)};
  for (size_t pixel = 0; pixel < image.shades.size(); ++pixel) {
    int64_t sum = 0;
    for (int channel = 0; channel < channels; ++channel) {
      const int64_t sample = take_sample();
      if (sample < 0 || sample > white) {
        return Invalid("the pixel in row ", pixel / width + 1, ", column ", pixel % width + 1,
                       " is missing, or not from 0 to ", white);
      }
      sum += sample;
    }
    image.shades[pixel] = static_cast<int16_t>((510 * sum / (channels * white) + 1) / 2);
  }
  return image;
}

struct PngSource {
  absl::string_view rest;
  std::string error;
};

// libpng leaves a failed call by longjmp, so `step` may own nothing.
bool TryPng(png_structp png, absl::FunctionRef<void()> step) {
  if (setjmp(png_jmpbuf(png)) != 0) return false;
  step();
  return true;
}

absl::StatusOr<Image> DecodePng(absl::string_view bytes) {
  PngSource source = {bytes, ""};
  png_structp png = png_create_read_struct(
      PNG_LIBPNG_VER_STRING, &source,
      [](png_structp self, const char* message) {
        static_cast<PngSource*>(png_get_error_ptr(self))->error = message;
        png_longjmp(self, 1);
      },
      [](png_structp, const char*) {});
  png_infop info = png_create_info_struct(png);
  const absl::Cleanup destroy = [&] { png_destroy_read_struct(&png, &info, nullptr); };
  if (info == nullptr) return absl::ResourceExhaustedError("there is no memory to read a PNG");
  png_set_read_fn(png, &source, [](png_structp self, png_bytep out, size_t size) {
    absl::string_view& rest = static_cast<PngSource*>(png_get_io_ptr(self))->rest;
    if (size > rest.size()) png_error(self, "it is cut short");
    rest.remove_prefix(Std(rest).copy(reinterpret_cast<char*>(out), size));
  });
  const auto damaged = [&] { return Invalid("the PNG is damaged: ", Printable(source.error)); };

  if (!TryPng(png, [&] {
        png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);  // All but pixels.
        png_read_info(png, info);
        png_set_expand(png);
        png_set_scale_16(png);
        png_set_interlace_handling(png);
        png_read_update_info(png, info);
      })) {
    return damaged();
  }
  const size_t width = png_get_image_width(png, info);
  const size_t height = png_get_image_height(png, info);
  RETURN_IF_ERROR(CheckImageSize(static_cast<int64_t>(width), static_cast<int64_t>(height)));
  const size_t channels = png_get_channels(png, info);
  std::vector<png_byte> samples(width * height * channels);
  std::vector<png_bytep> rows(height);
  for (size_t row = 0; row < height; ++row) rows[row] = &samples[row * width * channels];
  if (!TryPng(png, [&] { png_read_image(png, rows.data()); })) return damaged();

  Image image = {static_cast<int>(width), static_cast<int>(height),
                 std::vector<int16_t>(width * height)};
  for (size_t pixel = 0; pixel < image.shades.size(); ++pixel) {
    const png_byte* own = &samples[pixel * channels];
    const int shade = channels >= 3 ? (own[0] + own[1] + own[2] + 1) / 3 : own[0];
    const bool transparent = channels % 2 == 0 && own[channels - 1] < 255;
    image.shades[pixel] = transparent ? Image::kTransparent : static_cast<int16_t>(shade);
  }
  return image;
}

}  // namespace

absl::Status CheckImageSize(int64_t width, int64_t height) {
  if (std::min(width, height) < 1) return Invalid("the map has no cells");
  if (std::max(width, height) <= kMaxImageSide && width * height <= kMaxPixels) {
    return absl::OkStatus();
  }
  return Invalid("the map has ", width, " x ", height, " cells; the limits are ", kMaxImageSide,
                 " on a side and ", kMaxPixels, " in all");
}

absl::StatusOr<Image> DecodeImage(absl::string_view bytes) {
  if (DetectFormat("", bytes) != Format::kImage) return Invalid("it is not PNG, PGM or PPM");
  return bytes[0] == 'P' ? DecodeNetpbm(bytes) : DecodePng(bytes);
}

absl::StatusOr<std::string> EncodePng(int width, int height, std::span<const std::byte> pixels,
                                      std::span<const uint8_t> palette) {
  // Most maps fit the first guess. If one does not, libpng says how much it needs.
  png_alloc_size_t size = pixels.size() / 32 + 1024;
  for (std::string png; size > png.size();) {
    png.resize(size);
    png_image image = {};
    image.version = PNG_IMAGE_VERSION;
    image.width = width;
    image.height = height;
    image.format = PNG_FORMAT_RGB_COLORMAP;
    image.colormap_entries = palette.size() / 3;
    if (png_image_write_to_memory(&image, png.data(), &size, 0, pixels.data(), 0, palette.data())) {
      return png.substr(0, size);
    }
  }
  return absl::ResourceExhaustedError("there is no memory to keep a picture of the map");
}

}  // namespace linecover

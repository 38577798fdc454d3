#include "core/import/grid/occupancy_grid.h"

#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <array>
#include <map>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "core/import/grid/image.h"
#include "core/import/limits.h"
#include "core/import/shared/encoding.h"
#include "core/import/shared/table.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

// How the shades of an image become cells. The defaults are those of ROS's map_saver.
struct Thresholds {
  double occupied = 0.65;
  double free = 0.196;
  bool negate = false;
  bool raw = false;  // A shade is a percentage of occupancy.

  Cell Classify(int shade) const {
    if (shade == Image::kTransparent || (raw && shade > 100)) return Cell::kUnknown;
    const double occupancy = raw ? shade / 100.0 : (negate ? shade : 255 - shade) / 255.0;
    if (occupancy > occupied) return Cell::kOccupied;
    return occupancy < free ? Cell::kFree : Cell::kUnknown;
  }
};

absl::Status FillFromImage(absl::string_view bytes, const Thresholds& thresholds,
                           const Reading& reading, OccupancyGrid& grid) {
  ASSIGN_OR_RETURN(const Image image, DecodeImage(bytes));
  grid.width = image.width;
  grid.height = image.height;
  grid.cells.reserve(image.shades.size());
  for (const int shade : image.shades) grid.cells.push_back(thresholds.Classify(shade));
  constexpr int kUnknownShade = 205;  // As ROS's map savers write it.
  const auto grey = std::ranges::count(image.shades, kUnknownShade);
  if (thresholds.Classify(kUnknownShade) == Cell::kFree && 100 * grey > std::ssize(image.shades) &&
      !reading.options.unknown_is_free) {
    reading.Warn("free_thresh is ", thresholds.free, ", so ", Count(grey, "cell"),
                 " of the grey that marks ",
                 "unknown space (205) were read as free; set free_thresh to 0.196 in the YAML to "
                 "keep robots ",
                 "out of them, or ", OptionName("unknown_is_free"), " if that is meant");
  }
  return absl::OkStatus();
}

// The top-level keys of a YAML file, each with its scalar or its list of scalars.
using Settings = std::map<std::string, std::vector<std::string>>;

absl::StatusOr<Settings> ParseYaml(const FileView& file, const Reading& reading) try {
  if (file.bytes.size() > kMaxYamlBytes) {
    return Invalid("the YAML is over the limit of ", kMaxYamlBytes >> 10, " KiB");
  }
  ASSIGN_OR_RETURN(const std::string text, DecodeText(file, reading));
  const YAML::Node root = YAML::Load(absl::StrReplaceAll(text, {{"\r\n", "\n"}, {"\r", "\n"}}));
  if (!root.IsMap()) return Invalid("the YAML is not a ROS map with an image and a resolution");
  Settings settings;
  for (const auto& entry : root) {
    const std::string key = absl::AsciiStrToLower(entry.first.Scalar());
    if (FindKey({key}, "image resolution origin negate mode occupied_thresh free_thresh") ==
        kNone) {
      continue;
    }
    if (settings.contains(key)) return Invalid(key, " is given twice");
    std::vector<std::string>& values = settings[key];
    if (!entry.second.IsSequence()) values.emplace_back(Trim(entry.second.Scalar()));
    for (size_t i = 0; entry.second.IsSequence() && i < entry.second.size() && i < 4; ++i) {
      values.emplace_back(Trim(entry.second[i].Scalar()));
    }
    if (values.size() != 1 && key != "origin") return Invalid(key, " must be one value");
  }
  return settings;
} catch (const YAML::Exception& error) {
  return Invalid("line ", error.mark.line + 1, " is not valid YAML: ", Printable(error.msg));
}

// Sets `value` from the setting `key`, if there is one.
absl::Status ReadSetting(const Settings& settings, const std::string& key, double low, double high,
                         double& value, size_t index = 0) {
  const auto found = settings.find(key);
  if (found == settings.end() || index >= found->second.size()) return absl::OkStatus();
  const std::optional<double> number = ParseNumber(found->second[index]);
  if (!number || *number < low || *number > high) {
    return Invalid(key, " has ", Quote(found->second[index]), "; it must be a number from ", low,
                   " to ", high);
  }
  value = *number;
  return absl::OkStatus();
}

absl::StatusOr<Thresholds> ReadThresholds(const Settings& settings) {
  const auto word = [&](const char* key, const char* fallback) {
    return settings.contains(key) ? absl::AsciiStrToLower(settings.at(key)[0]) : fallback;
  };
  Thresholds thresholds;
  RETURN_IF_ERROR(ReadSetting(settings, "occupied_thresh", 0, 1, thresholds.occupied));
  RETURN_IF_ERROR(ReadSetting(settings, "free_thresh", 0, 1, thresholds.free));
  if (thresholds.free > thresholds.occupied) return Invalid("free_thresh is over occupied_thresh");
  if (!absl::SimpleAtob(word("negate", "0"), &thresholds.negate)) {
    return Invalid("negate is ", Quote(word("negate", "")), "; it must be 0 or 1");
  }
  const std::string mode = word("mode", "trinary");
  if (FindKey({mode}, "trinary scale raw") == kNone) {
    return Invalid("mode is ", Quote(mode), "; it must be trinary, scale or raw");
  }
  thresholds.raw = mode == "raw";
  return thresholds;
}

absl::StatusOr<OccupancyGrid> ReadRosMap(const FileView& yaml, const Reading& reading) {
  ASSIGN_OR_RETURN(const Settings settings, ParseYaml(yaml, reading));
  if (!settings.contains("image")) return Invalid("the YAML names no image");
  if (!settings.contains("resolution") && !reading.options.resolution_m) {
    return Invalid("the YAML has no resolution");
  }
  if (!settings.contains("origin")) {
    reading.Warn("the YAML has no origin, so the lower left corner is at (0, 0)");
  } else if (const size_t size = settings.at("origin").size(); size != 2 && size != 3) {
    return Invalid("origin must be [x, y, yaw]");
  }
  OccupancyGrid grid;
  RETURN_IF_ERROR(ReadSetting(settings, "resolution", 0.001, 1000, grid.resolution_m));
  RETURN_IF_ERROR(ReadSetting(settings, "origin", -1e7, 1e7, grid.origin.x, 0));
  RETURN_IF_ERROR(ReadSetting(settings, "origin", -1e7, 1e7, grid.origin.y, 1));
  RETURN_IF_ERROR(ReadSetting(settings, "origin", -7, 7, grid.yaw, 2));
  ASSIGN_OR_RETURN(const Thresholds thresholds, ReadThresholds(settings));

  // The path in the YAML only picks among the files that were sent.
  const absl::string_view name = BaseName(settings.at("image")[0]);
  std::vector<FileView> files = reading.sidecars;
  files.push_back(reading.file);
  const auto image = std::find_if(files.begin(), files.end(), [&](const FileView& file) {
    return absl::EqualsIgnoreCase(BaseName(file.name), name);
  });
  if (image == files.end()) return Invalid("its image ", Quote(name), " was not sent with it");
  RETURN_IF_ERROR(At(Printable(name), FillFromImage(image->bytes, thresholds, reading, grid)));
  return grid;
}

absl::StatusOr<OccupancyGrid> ReadMovingAi(const Reading& reading) {
  ASSIGN_OR_RETURN(const std::string text, DecodeText(reading.file, reading));
  OccupancyGrid grid;
  grid.y_up = false;
  absl::string_view rest = text;
  int line = 1;
  for (std::string head; head != "map"; ++line) {
    if (rest.empty()) return Invalid("no line says \"map\"");
    head = absl::AsciiStrToLower(Trim(TakeLine(rest)));
    for (const auto& [key, size] : {std::pair("height", &grid.height), {"width", &grid.width}}) {
      absl::string_view value = head;
      if (absl::ConsumePrefix(&value, key) && !absl::SimpleAtoi(Trim(value), size)) {
        return Invalid("line ", line, ": the ", key, " is not a whole number");
      }
    }
  }
  RETURN_IF_ERROR(CheckImageSize(grid.width, grid.height));
  int rows = 0;
  for (; !rest.empty(); ++line) {
    const absl::string_view row = Trim(TakeLine(rest));
    if (row.empty()) continue;
    if (++rows > grid.height) return Invalid("line ", line, " is past the height of ", grid.height);
    if (std::ssize(row) != grid.width) {
      return Invalid("line ", line, " has ", row.size(), " cells, but the width is ", grid.width);
    }
    for (const char& c : row) {
      // Ground and swamp are passable; out of bounds, trees and water are not.
      const bool free = c == '.' || c == 'G' || c == 'S';
      if (!free && c != '@' && c != 'O' && c != 'T' && c != 'W') {
        return Invalid("line ", line, ", column ", &c - row.data() + 1, ": ", Quote({&c, 1}),
                       " is not one of . G S @ O T W");
      }
      grid.cells.push_back(free ? Cell::kFree : Cell::kOccupied);
    }
  }
  if (rows < grid.height) return Invalid("it has ", rows, " rows, but a height of ", grid.height);
  if (!reading.options.resolution_m) {
    reading.Note("a cell was taken to be 1 m wide; to change that, set ",
                 OptionName("resolution_m"));
  }
  return grid;
}

absl::StatusOr<OccupancyGrid> ReadAnyGrid(const Reading& reading) {
  if (reading.file.format == Format::kMovingAi) return ReadMovingAi(reading);
  if (reading.file.format == Format::kRosMap) return ReadRosMap(reading.file, reading);
  for (const FileView& file : reading.sidecars) {
    if (file.format == Format::kRosMap) return ReadRosMap(file, reading);
  }
  if (!reading.options.resolution_m) {
    return Invalid("an image has no scale; load its ROS YAML file, or set ",
                   OptionName("resolution_m"), " to the metres in a pixel");
  }
  OccupancyGrid grid;
  RETURN_IF_ERROR(FillFromImage(reading.file.bytes, Thresholds(), reading, grid));
  return grid;
}

}  // namespace

absl::StatusOr<OccupancyGrid> ReadOccupancyGrid(const Reading& reading) {
  ASSIGN_OR_RETURN(OccupancyGrid grid, ReadAnyGrid(reading));
  grid.resolution_m = reading.options.resolution_m.value_or(grid.resolution_m);
  return grid;
}

absl::StatusOr<Backdrop> BackdropOf(const OccupancyGrid& grid) {
  // In the order of Cell.
  static constexpr std::array<uint8_t, 9> kPalette = {255, 255, 255, 116, 128, 146, 218, 223, 231};
  ASSIGN_OR_RETURN(std::string png, EncodePng(grid.width, grid.height,
                                              std::as_bytes(std::span(grid.cells)), kPalette));
  const double width = grid.width;
  const double height = grid.height;
  return Backdrop{std::move(png), grid.ToMap({0, 0}), grid.ToMap({width, 0}),
                  grid.ToMap({0, height})};
}

}  // namespace linecover

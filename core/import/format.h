#pragma once

#include "absl/strings/string_view.h"

namespace linecover {

// In the order in which the members of an archive are tried as its map.
enum class Format {
  kRosMap,
  kShapefile,
  kGeodatabase,
  kGeoPackage,
  kFlatGeobuf,
  kOsm,
  kKml,
  kGpx,
  kGraphMl,
  kOverpassJson,
  kNav2,
  kLif,
  kEsriJson,
  kGeoJson,
  kRmf,
  kDxf,
  kWorkbook,
  kCarplib,
  kMovingAi,
  kTable,
  kJsonTable,
  kImage,
  kUnknown,
};

// Tells the format from the first bytes, and from the name only where they are not enough.
Format DetectFormat(absl::string_view name, absl::string_view bytes);

// Such as "GeoPackage".
const char* FormatName(Format format);

}  // namespace linecover

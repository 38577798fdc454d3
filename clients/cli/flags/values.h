#pragma once

// Values as people type them. Errors quote the text and say what was expected.

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "linecover/v1/geometry.pb.h"

namespace linecover::cli {

// "25km", "25000m", "15mi", "25000" or "inf", in metres.
absl::StatusOr<double> ParseLength(const std::string& text);

// "1h30m", "10m", "10s", "250ms" or "600", in seconds.
absl::StatusOr<double> ParseDuration(const std::string& text);

// The same, but above zero and finite.
absl::StatusOr<double> ParsePositiveDuration(const std::string& text);

// "0.1" or "10%".
absl::StatusOr<double> ParseFraction(const std::string& text);

absl::StatusOr<double> ParseNumber(const std::string& text);

// A whole number from 1.
absl::StatusOr<int> ParseCount(const std::string& text);

// Such numbers and ranges of them, as in "1-4,8,10-20:5", up to 10,000. In order, each once.
absl::StatusOr<std::vector<int>> ParseCounts(const std::string& text);

// Two numbers around a comma are a point. Anything else is a vertex id, as is whatever follows
// "vertex:".
v1::Place ParsePlace(const std::string& text);

// What to type in a shell for ParsePlace to give this vertex.
std::string VertexArgument(const std::string& id);

// "a,b,c", or "@FILE" for the lines of a file that are not empty.
absl::StatusOr<std::vector<std::string>> ParseList(const std::string& text);

// Every Polygon and MultiPolygon in a GeoJSON text. Other geometries are refused.
absl::StatusOr<std::vector<v1::Polygon>> ParsePolygons(const std::string& geojson);

// INVALID_ARGUMENT: `text` is not `expected`.
absl::Status NotA(const std::string& text, const std::string& expected);

}  // namespace linecover::cli

#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <utility>
#include <vector>

#include "core/graph/geometry.h"

namespace linecover {

// Writes a feature at a time, one on each line, so that no tree of the whole file is built.
class FeatureCollection {
 public:
  using Json = nlohmann::json;

  explicit FeatureCollection(Frame frame) {
    if (frame == Frame::kPlanar) text_ += R"("frame":"planar",)";
    text_ += R"("features":[)";
  }

  void Add(Point point, Json properties) { Add("Point", Coordinates(point), properties); }
  void Add(const Polyline& line, Json properties) {
    Add("LineString", Coordinates(line), properties);
  }
  void Add(const std::vector<Polyline>& lines, Json properties) {
    Add("MultiLineString", Coordinates(lines), properties);
  }

  std::string Finish() && { return std::move(text_) + "\n]}\n"; }

 private:
  static Json Coordinates(Point point) { return {point.x, point.y}; }

  template <typename Item>
  static Json Coordinates(const std::vector<Item>& items) {
    Json array = Json::array();
    for (const Item& item : items) array.push_back(Coordinates(item));
    return array;
  }

  void Add(const char* type, Json coordinates, Json& properties) {
    Json feature = {{"type", "Feature"}};
    feature["geometry"]["type"] = type;
    feature["geometry"]["coordinates"] = std::move(coordinates);
    feature["properties"] = std::move(properties);
    text_ += text_.ends_with('[') ? "\n" : ",\n";
    text_ += feature.dump(-1, ' ', false, Json::error_handler_t::replace);
  }

  std::string text_ = R"({"type":"FeatureCollection",)";
};

}  // namespace linecover

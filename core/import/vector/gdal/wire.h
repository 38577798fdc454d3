#pragma once

// What passes between the library and linecover-gdal, which are built together: a request on its
// standard input, and a reply on its standard output.
//
// A request is one of
//   kProject, CRS, points
//   kRead, Wanted, driver, layer option, the name to open, file count, then a name and bytes for
//   each
//   kTerrain, whether it is in degrees, the corners of the lines' box and of the box wanted, file
//   count, then for each a label, a name, its bytes and those of its world file
// A reply is a series of records, each led by its Tag, and the last is kProjected, kTerrain, kEnd
// or kError.

#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/graph/geometry.h"

namespace linecover::gdal {

enum class Tag : int64_t {
  kNothing,
  kProject,
  kRead,
  kError,      // The cause.
  kProjected,  // The name of the CRS, points.
  kLayer,      // Its name, its CRS as WKT, its encoding, field count, their names.
  kFeature,    // Its number, a cell for each field, line count, the points and heights of each.
  kOthers,     // The counts of points, polygons and features without a geometry.
  kEnd,
  kTerrain,  // Its origin and step, its columns, whether it was coarsened, its cells, each file's
             // datum.
};

// What makes a feature. Each polygon is one of its own, with its rings as lines, and so is each
// point, as a line of one.
enum class Wanted : int64_t { kLines, kAreas, kRows, kPoints };

class Writer {
 public:
  void Put(int64_t number) { bytes_.append(reinterpret_cast<const char*>(&number), sizeof number); }
  void Put(Tag tag) { Put(static_cast<int64_t>(tag)); }
  void Put(std::string_view text) {
    Put(std::ssize(text));
    bytes_.append(text);
  }
  void Put(std::span<const Point> points) {
    Put(std::string_view(reinterpret_cast<const char*>(points.data()), points.size_bytes()));
  }
  void Put(std::span<const double> numbers) {
    Put(std::string_view(reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes()));
  }
  template <typename... Parts>
  void PutAll(const Parts&... parts) {
    (Put(parts), ...);
  }

  std::string& bytes() { return bytes_; }

 private:
  std::string bytes_;
};

// Safe on any bytes: past their end, or at a fault, it gives zeros and empty values.
class Scanner {
 public:
  explicit Scanner(std::string_view bytes) : rest_(bytes) {}

  bool done() const { return rest_.empty(); }

  int64_t Number() {
    int64_t number = 0;
    Take(sizeof number).copy(reinterpret_cast<char*>(&number), sizeof number);
    return number;
  }
  Tag NextTag() { return static_cast<Tag>(Number()); }
  std::string_view Text() { return Take(Number()); }
  template <typename Item>
  std::vector<Item> List() {
    const std::string_view bytes = Text();
    std::vector<Item> items(bytes.size() / sizeof(Item));
    if (!items.empty()) std::memcpy(items.data(), bytes.data(), items.size() * sizeof(Item));
    return items;
  }

 private:
  std::string_view Take(size_t size) {
    const std::string_view taken = size <= rest_.size() ? rest_.substr(0, size) : "";
    rest_.remove_prefix(size <= rest_.size() ? size : rest_.size());
    return taken;
  }

  std::string_view rest_;
};

}  // namespace linecover::gdal

#include "core/import/vector/gdal/raster.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <gdal.h>
#include <gdal_alg.h>
#include <gdalwarper.h>
#include <ogr_srs_api.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "core/graph/terrain.h"
#include "core/import/limits.h"

namespace linecover::gdal {
namespace {

constexpr double kMetresInAFoot = 0.3048;

struct Raster {
  std::string label;
  GDALDatasetH dataset = nullptr;
  std::string crs = {};  // Empty if its coordinates are taken as they are.
  std::string datum = {};
  double unit_m = 1;
  // In the network's frame.
  Point low = {};
  Point high = {};
  Point step = {};
};

[[noreturn]] void Refuse(const Raster& raster, const std::string& cause) {
  throw std::runtime_error(raster.label + ": " + cause);
}

void Mount(const std::string& path, std::string_view bytes) {
  auto* data = reinterpret_cast<GByte*>(const_cast<char*>(bytes.data()));
  VSIFCloseL(VSIFileFromMemBuffer(path.c_str(), data, bytes.size(), FALSE));
}

void ReadDatum(OGRSpatialReferenceH crs, Raster& raster) {
  const char* unit = GDALGetRasterUnitType(GDALGetRasterBand(raster.dataset, 1));
  if (CPLString(unit).ifind("foot") != std::string::npos || EQUAL(unit, "ft") ||
      EQUAL(unit, "feet")) {
    raster.unit_m = kMetresInAFoot;
  } else if (*unit != 0 && !EQUAL(unit, "m") && !STARTS_WITH_CI(unit, "met")) {
    Refuse(raster, std::string("its heights are in \"") + unit + "\", not in metres or feet");
  }
  if (crs == nullptr) return;
  if (const char* name = OSRGetAttrValue(crs, "VERT_CS", 0)) {
    raster.datum = name;
    raster.unit_m = OSRGetTargetLinearUnits(crs, "VERT_CS", nullptr);
  } else if (OSRGetAxesCount(crs) == 3) {
    raster.datum = "the ellipsoid";
  }
}

// Finds where it lies in the frame `wanted`, which is empty for a plane.
void Locate(OGRSpatialReferenceH crs, const std::string& wanted, Raster& raster) {
  std::array<double, 6> own = {};
  if (GDALGetGeoTransform(raster.dataset, own.data()) != CE_None)
    Refuse(raster, "it does not say where it lies");
  if (wanted.empty() && crs != nullptr && OSRIsGeographic(crs) != 0)
    Refuse(raster, "it is in degrees, and the map is planar");
  if (!wanted.empty()) {
    if (crs == nullptr) Refuse(raster, "it has no CRS");
    OGRSpatialReferenceH flat = OSRClone(crs);
    OSRDemoteTo2D(flat, nullptr);
    char* wkt = nullptr;
    if (OSRExportToWkt(flat, &wkt) != OGRERR_NONE) Refuse(raster, "its CRS is damaged");
    raster.crs = wkt;
  }
  void* transformer = GDALCreateGenImgProjTransformer(
      raster.dataset, wanted.empty() ? nullptr : raster.crs.c_str(), nullptr,
      wanted.empty() ? nullptr : wanted.c_str(), FALSE, 0, 0);
  std::array<double, 6> suggested = {};
  std::array<double, 4> extent = {};
  int columns = 0;
  int rows = 0;
  if (transformer == nullptr ||
      GDALSuggestedWarpOutput2(raster.dataset, GDALGenImgProjTransform, transformer,
                               suggested.data(), &columns, &rows, extent.data(), 0) != CE_None)
    Refuse(raster, "its CRS has no known relation to WGS 84");
  if ((wanted.empty() || OSRIsGeographic(crs) != 0) && own[2] == 0 && own[4] == 0 &&
      std::abs(own[0] - extent[0]) < own[1] / 100) {
    // Its own points are the grid's, so no height changes.
    const double other_y = own[3] + own[5] * GDALGetRasterYSize(raster.dataset);
    raster.step = {own[1], std::abs(own[5])};
    extent = {own[0], std::min(own[3], other_y),
              own[0] + own[1] * GDALGetRasterXSize(raster.dataset), std::max(own[3], other_y)};
  } else {
    // A grid that is askew keeps the peaks only if it is finer.
    const double squeeze =
        wanted.empty() ? 1 : std::max(0.05, std::cos((extent[1] + extent[3]) * M_PI / 360));
    const double side = suggested[1] * std::sqrt(2 / (1 + 1 / (squeeze * squeeze))) / 2;
    raster.step = {side / squeeze, side};
  }
  raster.low = {extent[0] + raster.step.x / 2, extent[1] + raster.step.y / 2};
  raster.high = {extent[2] - raster.step.x / 2, extent[3] - raster.step.y / 2};
  if (!std::isfinite(raster.low.x + raster.low.y + raster.high.x + raster.high.y) ||
      !(std::min(raster.step.x, raster.step.y) > 1e-10))
    Refuse(raster, "its cells have no size");
}

Raster Open(Scanner& request, int64_t number, const std::string& wanted) {
  Raster raster = {std::string(request.Text())};
  const std::string folder = "/vsimem/" + std::to_string(number) + "/";
  const std::string path = folder + std::string(request.Text());
  Mount(path, request.Text());
  if (const std::string_view world = request.Text(); !world.empty())
    Mount(folder + "ground.tfw", world);
  const bool tile = path.ends_with(".hgt");
  const std::array<const char*, 2> drivers = {tile ? "SRTMHGT" : "GTiff", nullptr};
  raster.dataset = GDALOpenEx(path.c_str(), GDAL_OF_RASTER, drivers.data(), nullptr, nullptr);
  if (raster.dataset == nullptr)
    Refuse(raster, tile ? "it has not the size of an SRTM tile" : "it is not a valid GeoTIFF");
  if (GDALGetRasterCount(raster.dataset) != 1)
    Refuse(raster, "it is a picture of several bands, not of heights");
  OGRSpatialReferenceH crs = GDALGetSpatialRef(raster.dataset);
  ReadDatum(crs, raster);
  if (tile) raster.datum = "EGM96 height";
  Locate(crs, wanted, raster);
  return raster;
}

// With the points of the finest raster, as far as any of them reaches in the box.
Terrain GridOver(const std::vector<Raster>& rasters, Point low, Point high, bool& coarsened) {
  Terrain grid;
  grid.step = rasters.back().step;
  for (const auto axis : {&Point::x, &Point::y}) {
    const auto by = [axis](Point Raster::*corner) {
      return [=](const Raster& raster) { return raster.*corner.*axis; };
    };
    low.*axis =
        std::max(low.*axis, std::ranges::min_element(rasters, {}, by(&Raster::low))->low.*axis);
    high.*axis =
        std::min(high.*axis, std::ranges::max_element(rasters, {}, by(&Raster::high))->high.*axis);
  }
  const auto count = [&](double Point::*axis) {
    return (high.*axis - low.*axis) / grid.step.*axis + 3;
  };
  while (count(&Point::x) * count(&Point::y) > kMaxTerrainCells) {
    grid.step = {1.1 * grid.step.x, 1.1 * grid.step.y};
    coarsened = true;
  }
  const auto span = [&](double Point::*axis) {
    const double anchor = rasters.back().low.*axis;
    const double first = std::floor((low.*axis - anchor) / grid.step.*axis + 1e-6);
    grid.origin.*axis = anchor + first * grid.step.*axis;
    return std::max(
        2, static_cast<int>(std::ceil((high.*axis - anchor) / grid.step.*axis - 1e-6) - first) + 1);
  };
  grid.columns = span(&Point::x);
  grid.rows = span(&Point::y);
  grid.cells.resize(static_cast<size_t>(grid.columns) * grid.rows, Terrain::kUnknown);
  return grid;
}

// Warps only the part of the grid that it reaches.
void Draw(const Raster& raster, const std::string& wanted, GDALResampleAlg method, Terrain& grid) {
  const Point low = grid.InCells(raster.low);
  const Point high = grid.InCells(raster.high);
  const auto within = [](double index, int count) {
    return static_cast<int>(std::clamp<double>(index, 0, count - 1));
  };
  const int left = within(low.x - 1, grid.columns);
  const int top = within(high.y + 2, grid.rows);
  const int columns = within(high.x + 2, grid.columns) - left + 1;
  const int rows = top - within(low.y - 1, grid.rows) + 1;
  GDALDatasetH canvas =
      GDALCreate(GDALGetDriverByName("MEM"), "", columns, rows, 1, GDT_Float32, nullptr);
  if (canvas == nullptr) Refuse(raster, "it needs too much memory");
  std::array place = {grid.origin.x + (left - 0.5) * grid.step.x, grid.step.x, 0.0,
                      grid.origin.y + (top + 0.5) * grid.step.y,  0.0,         -grid.step.y};
  GDALSetGeoTransform(canvas, place.data());
  GDALRasterBandH band = GDALGetRasterBand(canvas, 1);
  GDALSetRasterNoDataValue(band, std::numeric_limits<double>::quiet_NaN());
  GDALFillRaster(band, std::numeric_limits<double>::quiet_NaN(), 0);
  if (GDALReprojectImage(raster.dataset, wanted.empty() ? nullptr : raster.crs.c_str(), canvas,
                         wanted.empty() ? nullptr : wanted.c_str(), method, 0, 0.01, nullptr,
                         nullptr, nullptr) != CE_None)
    Refuse(raster, "it is damaged");
  GDALRasterBandH own = GDALGetRasterBand(raster.dataset, 1);
  const double scale = GDALGetRasterScale(own, nullptr);
  const double offset = GDALGetRasterOffset(own, nullptr);
  std::vector<float> heights(columns);
  for (int row = 0; row < rows; ++row) {
    if (GDALRasterIO(band, GF_Read, 0, row, columns, 1, heights.data(), columns, 1, GDT_Float32, 0,
                     0) != CE_None)
      Refuse(raster, "it is damaged");
    uint16_t* cells = &grid.cells[static_cast<size_t>(top - row) * grid.columns + left];
    for (int column = 0; column < columns; ++column) {
      const uint16_t cell = Terrain::CellOf((heights[column] * scale + offset) * raster.unit_m);
      if (cell != Terrain::kUnknown) cells[column] = cell;
    }
  }
  GDALClose(canvas);
}

}  // namespace

std::string AnswerTerrain(Scanner& request, Writer& reply) try {
  const std::string wanted = request.Number() != 0 ? SRS_WKT_WGS84_LAT_LONG : "";
  const std::vector<Point> boxes = request.List<Point>();
  std::vector<Raster> rasters;
  bool meets_lines = false;
  for (int64_t count = request.Number(); count > 0; --count) {
    Raster raster = Open(request, count, wanted);
    const auto meets = [&](Point low, Point high) {
      return raster.low.x <= high.x && raster.high.x >= low.x && raster.low.y <= high.y &&
             raster.high.y >= low.y;
    };
    meets_lines = meets_lines || meets(boxes[0], boxes[1]);
    if (meets(boxes[2], boxes[3])) rasters.push_back(std::move(raster));
  }
  if (!meets_lines) {
    return CPLSPrintf(
        "no elevation file covers the map, which reaches from (%.5f, %.5f) to (%.5f, %.5f)",
        boxes[0].x, boxes[0].y, boxes[1].x, boxes[1].y);
  }
  std::ranges::stable_sort(rasters, {}, [](const Raster& raster) { return -raster.step.y; });
  bool coarsened = false;
  Terrain grid = GridOver(rasters, boxes[2], boxes[3], coarsened);
  for (const Raster& raster : rasters)
    Draw(raster, wanted, grid.step.y > 1.5 * raster.step.y ? GRA_Max : GRA_Bilinear, grid);
  reply.PutAll(
      Tag::kTerrain, std::vector{grid.origin, grid.step}, int64_t{grid.columns}, int64_t{coarsened},
      std::string_view(reinterpret_cast<const char*>(grid.cells.data()), 2 * grid.cells.size()));
  for (const Raster& raster : rasters) reply.Put(raster.datum);
  return "";
} catch (const std::runtime_error& error) {
  return error.what();
}

}  // namespace linecover::gdal

// linecover-gdal: reads one vector file or some rasters, or converts coordinates, for client.h.
// Not for people.

#include <cpl_conv.h>
#include <cpl_string.h>
#include <cpl_vsi.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <string>
#include <vector>

#include "core/import/limits.h"
#include "core/import/vector/gdal/raster.h"
#include "core/import/vector/gdal/sandbox.h"
#include "core/import/vector/gdal/wire.h"

// The only drivers that are ever registered. GDAL declares them in a header of heavy C++.
extern "C" {
void GDALRegister_GTiff();
void GDALRegister_MEM();
void GDALRegister_SRTMHGT();
void RegisterOGRDXF();
void RegisterOGRESRIJSON();
void RegisterOGRFlatGeobuf();
void RegisterOGRGPX();
void RegisterOGRGeoJSON();
void RegisterOGRGeoPackage();
void RegisterOGRLIBKML();
void RegisterOGRODS();
void RegisterOGROpenFileGDB();
void RegisterOGRShape();
void RegisterOGRXLSX();
}

// The process answers one request and exits, so it frees only what a loop allocates.
namespace linecover::gdal {
namespace {

constexpr char kFolder[] = "/vsimem/map/";

Writer reply;

void Flush() {
  for (std::string_view rest = reply.bytes(); !rest.empty();) {
    const ssize_t size = write(STDOUT_FILENO, rest.data(), rest.size());
    if (size < 0) _exit(1);
    rest.remove_prefix(size);
  }
  reply.bytes().clear();
}

template <typename... Parts>
[[noreturn]] void Finish(const Parts&... parts) {
  reply.PutAll(parts...);
  Flush();
  _exit(0);
}

[[noreturn]] void Fail(const std::string& cause) { Finish(Tag::kError, cause); }

// GDAL's first complaint names the cause; those that follow only say that a step failed.
std::string first_error;

void KeepFirstError(CPLErr level, CPLErrorNum /*number*/, const char* message) {
  if (level >= CE_Failure && first_error.empty()) first_error = message;
}

std::string OrEmpty(const char* text) { return text != nullptr ? text : ""; }

OGRSpatialReferenceH ParseCrs(const std::string& text) {
  OGRSpatialReferenceH crs = OSRNewSpatialReference(nullptr);
  if (OSRSetFromUserInput(crs, text.c_str()) != OGRERR_NONE) return nullptr;
  OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
  return crs;
}

[[noreturn]] void Project(Scanner& request, OGRSpatialReferenceH wgs84) {
  OGRSpatialReferenceH crs = ParseCrs(std::string(request.Text()));
  if (crs == nullptr) Fail("it is not known");
  OGRCoordinateTransformationH transform = OCTNewCoordinateTransformation(crs, wgs84);
  if (transform == nullptr) Fail("it has no known relation to WGS 84");
  std::vector<Point> points = request.List<Point>();
  for (Point& point : points) {
    const Point given = point;
    if (OCTTransform(transform, 1, &point.x, &point.y, nullptr) == 0) {
      Fail("(" + std::to_string(given.x) + ", " + std::to_string(given.y) + ") lies outside it");
    }
  }
  const std::string name = OrEmpty(OSRGetName(crs));
  Finish(Tag::kProjected, name == "unknown" ? "a PROJ string" : name, points);
}

struct Line {
  std::vector<Point> points;
  std::vector<double> heights;
};

Line PointsOf(OGRGeometryH geometry, double unit_m) {
  const size_t count = OGR_G_GetPointCount(geometry);
  Line line = {std::vector<Point>(count),
               std::vector<double>(OGR_G_Is3D(geometry) != 0 ? count : 0)};
  OGR_G_GetPoints(geometry, &line.points[0].x, sizeof(Point), &line.points[0].y, sizeof(Point),
                  line.heights.empty() ? nullptr : line.heights.data(), sizeof(double));
  for (Point& point : line.points) point = {point.x * unit_m, point.y * unit_m};
  for (double& height : line.heights) height *= unit_m;
  return line;
}

struct Shapes {
  Wanted wanted = Wanted::kLines;
  std::vector<std::vector<Line>> features = {};  // That the one in hand makes.
  int64_t points = 0;
  int64_t polygons = 0;
  int64_t empty = 0;

  // `unit_m` scales the coordinates.
  void Add(OGRGeometryH geometry, double unit_m, int depth = 0) {
    if (depth > kMaxNesting) Fail("a geometry is nested too deeply");
    const OGRwkbGeometryType type = OGR_GT_Flatten(OGR_G_GetGeometryType(geometry));
    if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) != 0) {
      for (int i = 0; i < OGR_G_GetGeometryCount(geometry); ++i) {
        Add(OGR_G_GetGeometryRef(geometry, i), unit_m, depth + 1);
      }
    } else if (type == wkbLineString && OGR_G_GetPointCount(geometry) >= 2) {
      if (wanted != Wanted::kLines) {
        ++empty;
        return;
      }
      features.resize(1);
      features[0].push_back(PointsOf(geometry, unit_m));
    } else if (type == wkbPoint && wanted == Wanted::kPoints && OGR_G_IsEmpty(geometry) == 0) {
      features.push_back({PointsOf(geometry, unit_m)});
    } else if (type == wkbPolygon && wanted == Wanted::kAreas) {
      std::vector<Line> rings;
      for (int i = 0; i < OGR_G_GetGeometryCount(geometry); ++i) {
        OGRGeometryH ring = OGR_G_GetGeometryRef(geometry, i);
        if (OGR_G_GetPointCount(ring) >= 3) rings.push_back(PointsOf(ring, unit_m));
      }
      if (!rings.empty()) features.push_back(std::move(rings));
    } else if (type == wkbCircularString || type == wkbCompoundCurve ||
               (type == wkbCurvePolygon && wanted == Wanted::kAreas)) {
      OGRGeometryH chords = OGR_G_GetLinearGeometry(geometry, 0, nullptr);
      if (chords == nullptr) Fail("a curve is damaged");
      Add(chords, unit_m, depth + 1);
      OGR_G_DestroyGeometry(chords);
    } else {
      ++(type == wkbLineString ? empty : type == wkbPoint ? points : polygons);
    }
  }
};

// "planar" for a local frame, and nothing where the file does not know.
std::string DescribeCrs(OGRSpatialReferenceH crs) {
  if (crs == nullptr || OrEmpty(OSRGetName(crs)).starts_with("Undefined")) return "";
  if (OSRIsLocal(crs) != 0) return "planar";
  const std::string code = OrEmpty(OSRGetAuthorityCode(crs, nullptr));
  if (OrEmpty(OSRGetAuthorityName(crs, nullptr)) == "EPSG" && (code == "4326" || code == "4979")) {
    return "EPSG:4326";
  }
  char* wkt = nullptr;
  const std::array<const char*, 2> options = {"FORMAT=WKT2", nullptr};
  if (OSRExportToWktEx(crs, &wkt, options.data()) != OGRERR_NONE) Fail("its CRS is damaged");
  return wkt;
}

void PutLayer(OGRLayerH layer, const std::string& driver, Wanted wanted) {
  const std::string name = OGR_L_GetName(layer);
  OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer);
  const int field_count = OGR_FD_GetFieldCount(fields);
  OGRSpatialReferenceH crs = OGR_L_GetSpatialRef(layer);
  const double unit_m =
      crs != nullptr && OSRIsLocal(crs) != 0 ? OSRGetLinearUnits(crs, nullptr) : 1;
  std::string encoding = OrEmpty(GDALGetMetadataItem(layer, "ENCODING_FROM_CPG", "SHAPEFILE"));
  if (encoding.empty()) {
    encoding = OrEmpty(GDALGetMetadataItem(layer, "ENCODING_FROM_LDID", "SHAPEFILE"));
  }
  // A GeoPackage's key and a GeoJSON feature's id are no fields to GDAL, yet people see them.
  std::string key = OrEmpty(OGR_L_GetFIDColumn(layer));
  if (driver == "GeoJSON") key = "fid";
  const bool with_key = !key.empty() && OGR_FD_GetFieldIndex(fields, key.c_str()) < 0;
  reply.PutAll(Tag::kLayer, name, DescribeCrs(crs), encoding, field_count + (with_key ? 1 : 0));
  for (int i = 0; i < field_count; ++i)
    reply.Put(OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(fields, i)));
  if (with_key) reply.Put(key);

  Shapes shapes = {wanted};
  for (int64_t number = 0;; ++number) {
    first_error.clear();
    OGRFeatureH feature = OGR_L_GetNextFeature(layer);
    if (!first_error.empty()) {
      Fail("feature " + std::to_string(number) + " is damaged: " + first_error);
    }
    if (feature == nullptr) break;
    if (number >= 2 * static_cast<int64_t>(kMaxPoints)) Fail("it has too many features");
    OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
    shapes.features.assign(wanted == Wanted::kRows ? 1 : 0, {});
    if (geometry == nullptr || OGR_G_IsEmpty(geometry) != 0) {
      ++shapes.empty;
    } else {
      shapes.Add(geometry, unit_m);
    }
    for (const std::vector<Line>& lines : shapes.features) {
      reply.PutAll(Tag::kFeature,
                   wanted == Wanted::kRows ? static_cast<int64_t>(OGR_F_GetFID(feature)) : number);
      for (int i = 0; i < field_count; ++i) {
        const OGRFieldType type = OGR_Fld_GetType(OGR_FD_GetFieldDefn(fields, i));
        // A Shapefile's number would come with a dozen zeros after it.
        const bool real = type == OFTReal && OGR_F_IsFieldSetAndNotNull(feature, i) != 0;
        reply.Put(real ? CPLSPrintf("%.15g", OGR_F_GetFieldAsDouble(feature, i))
                       : OGR_F_GetFieldAsString(feature, i));
      }
      if (with_key) reply.Put(std::to_string(OGR_F_GetFID(feature)));
      reply.Put(std::ssize(lines));
      for (const Line& line : lines) reply.PutAll(line.points, line.heights);
    }
    OGR_F_Destroy(feature);
    if (reply.bytes().size() > (size_t{1} << 16)) Flush();
  }
  reply.PutAll(Tag::kOthers, shapes.points, shapes.polygons, shapes.empty);
}

[[noreturn]] void Read(Scanner& request) {
  const auto kind = static_cast<Wanted>(request.Number());
  const std::string driver(request.Text());
  const std::string wanted(request.Text());
  const std::string path = kFolder + std::string(request.Text());
  VSIMkdir(kFolder, 0700);
  if (driver == "OpenFileGDB") VSIMkdir(path.c_str(), 0700);
  for (int64_t count = request.Number(); count > 0; --count) {
    const std::string name = kFolder + std::string(request.Text());
    const std::string_view bytes = request.Text();
    auto* data = reinterpret_cast<GByte*>(const_cast<char*>(bytes.data()));
    VSIFCloseL(VSIFileFromMemBuffer(name.c_str(), data, bytes.size(), FALSE));
  }
  const std::array<const char*, 2> drivers = {driver.c_str(), nullptr};
  GDALDatasetH dataset = GDALOpenEx(path.c_str(), GDAL_OF_VECTOR, drivers.data(), nullptr, nullptr);
  // Some drivers report a broken geometry only here, and then go on without it.
  if (!first_error.empty()) Fail("it cannot be read: " + first_error);
  if (dataset == nullptr) Fail("it is not a valid " + driver + " file");
  std::string names;
  bool found = false;
  for (int i = 0; i < GDALDatasetGetLayerCount(dataset); ++i) {
    OGRLayerH layer = GDALDatasetGetLayer(dataset, i);
    const std::string name = OGR_L_GetName(layer);
    names += (i == 0 ? "\"" : ", \"") + name + "\"";
    if (!wanted.empty() && !EQUAL(name.c_str(), wanted.c_str())) continue;
    // GPX gives the points of its lines again as layers.
    if (driver == "GPX" && name.ends_with("_points")) continue;
    found = true;
    if (kind == Wanted::kRows || OGR_L_GetGeomType(layer) != wkbNone) PutLayer(layer, driver, kind);
  }
  if (!found && !wanted.empty()) Fail("it has no layer \"" + wanted + "\", only " + names);
  Finish(Tag::kEnd);
}

int Run() {
  struct stat input = {};
  void* bytes = fstat(STDIN_FILENO, &input) != 0
                    ? MAP_FAILED
                    : mmap(nullptr, input.st_size, PROT_READ, MAP_PRIVATE, STDIN_FILENO, 0);
  if (bytes == MAP_FAILED) {
    std::fputs("linecoverd runs this program to read GIS files; it has no other use\n", stderr);
    return 2;
  }
  CPLSetErrorHandler(KeepFirstError);
  CPLSetConfigOption("SHAPE_ENCODING", "");     // Converting would have to load iconv's modules.
  CPLSetConfigOption("DXF_ENCODING", "UTF-8");  // Likewise.
  CPLSetConfigOption("OGR_GEOJSON_DATE_AS_STRING", "YES");  // Or it rewrites ids like 2024-01-02.
  CPLSetConfigOption("SPATIALITE_LOAD", "FALSE");
  CPLSetConfigOption("LIBKML_RESOLVE_STYLE", "NO");
  for (const char* name : {"OGR_XLSX_HEADERS", "OGR_ODS_HEADERS"})
    CPLSetConfigOption(name, "DISABLE");
  for (const char* name : {"OGR_XLSX_FIELD_TYPES", "OGR_ODS_FIELD_TYPES"})
    CPLSetConfigOption(name, "STRING");
  CPLSetConfigOption("GTIFF_REPORT_COMPD_CS", "YES");
  CPLSetConfigOption("GDAL_PAM_ENABLED", "NO");
  CPLSetConfigOption("GDAL_CACHEMAX", "128");
  GDALRegister_GTiff();
  GDALRegister_MEM();
  GDALRegister_SRTMHGT();
  RegisterOGRDXF();
  RegisterOGRESRIJSON();
  RegisterOGRFlatGeobuf();
  RegisterOGRGPX();
  RegisterOGRGeoJSON();
  RegisterOGRGeoPackage();
  RegisterOGRLIBKML();
  RegisterOGRODS();
  RegisterOGROpenFileGDB();
  RegisterOGRShape();
  RegisterOGRXLSX();
  OGRSpatialReferenceH wgs84 = ParseCrs("EPSG:4326");  // This opens PROJ's database, for good.
  if (wgs84 == nullptr) return 3;
  if (!Confine(input.st_size)) return 4;

  Scanner request({static_cast<const char*>(bytes), static_cast<size_t>(input.st_size)});
  const Tag tag = request.NextTag();
  if (tag == Tag::kProject) Project(request, wgs84);
  if (tag == Tag::kRead) Read(request);
  if (const std::string cause = AnswerTerrain(request, reply); !cause.empty()) Fail(cause);
  Finish();
}

}  // namespace
}  // namespace linecover::gdal

int main() { return linecover::gdal::Run(); }

// linecover-town: writes a made-up town as an edge list, for demos and benchmarks.

#include <fstream>
#include <iostream>
#include <string>

#include "absl/flags/flag.h"
#include "absl/flags/parse.h"
#include "absl/flags/usage.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "tools/town.h"

ABSL_FLAG(double, km, 120, "The length of all streets, from 5 to 100000");
ABSL_FLAG(uint64_t, seed, 1, "Picks the town");
ABSL_FLAG(bool, oneway, false, "Make the local streets of dense districts one-way");
ABSL_FLAG(std::string, out, "town.csv", "The edge list to write");

namespace linecover {
namespace {

void Write(const Network& town, std::ostream& out) {
  out << "id,source,target,length_m,oneway,road_class,source_lon,source_lat,target_lon,target_lat,"
         "WKT\n";
  for (EdgeId id = 0; id < town.edge_count(); ++id) {
    const Edge& edge = town.edge(id);
    const std::vector<Point> line = town.Line(id);
    out << absl::StreamFormat(
        "%s,%s,%s,%.3f,%d,%s,%.7f,%.7f,%.7f,%.7f,\"LINESTRING (%s)\"\n", town.edge_name(id),
        town.vertex_name(edge.source), town.vertex_name(edge.target), ToMetres(edge.length),
        edge.oneway, town.road_class(id), line.front().x, line.front().y, line.back().x,
        line.back().y, absl::StrJoin(line, ", ", [](std::string* text, Point point) {
          absl::StrAppendFormat(text, "%.7f %.7f", point.x, point.y);
        }));
  }
}

int Fail(absl::string_view cause) {
  std::cerr << "linecover-town: " << cause << "\n";
  return 1;
}

}  // namespace
}  // namespace linecover

int main(int argc, char** argv) {
  absl::SetProgramUsageMessage("linecover-town [--km N] [--seed N] [--oneway] [--out town.csv]");
  if (absl::ParseCommandLine(argc, argv).size() > 1) {
    return linecover::Fail("it takes only flags; see --help");
  }
  const absl::StatusOr<linecover::Network> town =
      linecover::GenerateTown({.length_km = absl::GetFlag(FLAGS_km),
                               .seed = absl::GetFlag(FLAGS_seed),
                               .oneway_streets = absl::GetFlag(FLAGS_oneway)});
  if (!town.ok()) return linecover::Fail(town.status().message());
  const std::string path = absl::GetFlag(FLAGS_out);
  std::ofstream out(path);
  linecover::Write(*town, out);
  out.close();
  if (!out) return linecover::Fail("cannot write " + path);
  std::cout << absl::StreamFormat("%s: %d streets, %.1f km\n", path, town->edge_count(),
                                  linecover::ToMetres(linecover::Summarise(*town).length) / 1000);
  return 0;
}

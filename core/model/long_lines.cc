#include "core/model/long_lines.h"

#include <algorithm>
#include <cmath>

namespace linecover {
namespace {

constexpr double kMaxCuts = 1e6;
// Pieces are well under the range, for a drone has to reach them and they should share out evenly.
constexpr double kPiecesPerCharge = 12;
// So no piece is ever cut again, and a plan's edges keep their numbers in later calls.
constexpr double kMaxSegmentInPieces = 3;

}  // namespace

std::optional<std::vector<Network::CutPoint>> LongLineCuts(const Job& job, double air_factor) {
  const Network& network = *job.network;
  const Frame frame = network.frame();
  Energy range = Energy::Unlimited();
  for (const TeamSpec& team : job.teams) {
    const double in_a_shift_m = job.shift.count() * team.travel_speed_mps / job.costs.cover_time;
    range = std::min({range, team.range, Energy(FromMetres(in_a_shift_m / 2))});
  }
  if (range.limited()) range = Energy(std::llround(range.real() / air_factor));
  std::vector<Network::CutPoint> cuts;
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    if (network.edge(id).kind != EdgeKind::kLine) continue;
    const std::vector<Point> line = network.Line(id);
    const Energy energy =
        std::max(job.Spend(id, false, true).energy, job.Spend(id, true, true).energy);
    const double line_m = LineLengthM(frame, line);
    if (energy + Energy(FromMetres(DistanceM(frame, line.front(), line.back()))) <= range ||
        line_m == 0)
      continue;
    const double piece_m = ToMetres(range.count()) / kPiecesPerCharge /
                           std::max(1.0, ToMetres(energy.count()) / line_m);
    if (static_cast<double>(cuts.size()) + line_m / piece_m > kMaxCuts) return std::nullopt;
    double run_m = 0;
    for (int i = 0; i + 1 < std::ssize(line); ++i) {
      const double segment_m = DistanceM(frame, line[i], line[i + 1]);
      if (run_m > 0 && run_m + segment_m > piece_m) {
        cuts.push_back({id, i, line[i]});
        run_m = 0;
      }
      run_m += segment_m;
      if (segment_m <= kMaxSegmentInPieces * piece_m) continue;
      const int parts = static_cast<int>(std::ceil(segment_m / piece_m));
      for (int part = 1; part < parts; ++part) {
        cuts.push_back({id, i, Between(frame, line[i], line[i + 1], 1.0 * part / parts)});
      }
    }
  }
  return cuts;
}

}  // namespace linecover

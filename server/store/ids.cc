#include "server/store/ids.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <random>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_format.h"
#include "server/store/sha256.h"

namespace linecover {
namespace {

// These numbers are hashed, and a graph's id must never change.
static_assert(static_cast<int>(Frame::kGeographic) == 1 && static_cast<int>(Frame::kPlanar) == 2);
static_assert(static_cast<int>(Access::kForward) == 1 && static_cast<int>(Access::kBackward) == 2);
static_assert(static_cast<int>(Robots::kCoverage) == 1 &&
              static_cast<int>(Robots::kTransport) == 2);
static_assert(static_cast<int>(EdgeKind::kRoad) == 1 &&
              static_cast<int>(EdgeKind::kRoadWithoutStops) == 2);

// Hashes an encoding that no two sequences of values share.
class Digest {
 public:
  void AddInteger(uint64_t value) {
    static_assert(std::endian::native == std::endian::little, "ids must agree between machines");
    pending_.append(reinterpret_cast<const char*>(&value), sizeof value);
    if (pending_.size() >= 1 << 14) Flush();
  }
  // Adding zero turns -0 into 0.
  void AddReal(double value) { AddInteger(std::bit_cast<uint64_t>(value + 0.0)); }
  void AddPoint(Point point) {
    AddReal(point.x);
    AddReal(point.y);
  }
  void AddText(const std::string& text) {
    AddInteger(text.size());
    pending_ += text;
  }

  std::string Finish() {
    Flush();
    return absl::BytesToHexString(hash_.Finish().substr(0, 16));
  }

 private:
  void Flush() {
    hash_.Add(pending_);
    pending_.clear();
  }

  Sha256 hash_;
  std::string pending_;
};

bool IsId(const char* prefix, const std::string& text) {
  return text.size() == 34 && text.starts_with(prefix) &&
         text.find_first_not_of("0123456789abcdef", 2) == std::string::npos;
}

void AddEdge(const Network& network, EdgeId id, Digest& digest) {
  const Edge& edge = network.edge(id);
  digest.AddText(network.edge_name(id));
  digest.AddText(network.road_class(id));
  for (const int64_t value :
       std::array<int64_t, 7>{edge.source, edge.target, edge.length, edge.demand, edge.required,
                              edge.oneway, static_cast<int64_t>(edge.transport)}) {
    digest.AddInteger(value);
  }
  for (const Effort& effort : edge.effort) {
    for (const float factor :
         {effort.cover_time, effort.cover_energy, effort.travel_time, effort.travel_energy}) {
      digest.AddReal(factor);
    }
  }
  digest.AddInteger(network.shape(id).size());
  for (const Point point : network.shape(id)) digest.AddPoint(point);
}

// Each part is hashed only if the network has it, so that one without keeps its id. Their marks are
// no sizes that an image could have.
void AddOptionalParts(const Network& network, Digest& digest) {
  enum Mark : int64_t {
    kStreetNames = -1,
    kRestriction = -2,
    kBarrier = -3,
    kCredit = -4,
    kPriority = -5,
    kBackwardNames = -6,
    kMapIds = -7,
    kRoads = -8,
    kTerrain = -9,
    kRules = -10
  };
  if (network.has_street_names()) {
    digest.AddInteger(kStreetNames);
    for (EdgeId id = 0; id < network.edge_count(); ++id) digest.AddText(network.street_name(id));
  }
  for (const TurnRestriction& restriction : network.restrictions()) {
    digest.AddInteger(kRestriction);
    digest.AddInteger(static_cast<uint64_t>(restriction.robots));
    digest.AddInteger(restriction.passes.size());
    for (const Pass pass : restriction.passes) digest.AddInteger(NumberOf(pass));
  }
  for (VertexId id = 0; network.has_barriers() && id < network.vertex_count(); ++id) {
    if (network.barrier(id) == Robots::kNeither) continue;
    digest.AddInteger(kBarrier);
    digest.AddInteger(id);
    digest.AddInteger(static_cast<uint64_t>(network.barrier(id)));
  }
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    if (network.edge(id).priority == 0) continue;
    digest.AddInteger(kPriority);
    digest.AddInteger(id);
    digest.AddInteger(network.edge(id).priority);
  }
  if (network.has_backward_names()) {
    digest.AddInteger(kBackwardNames);
    for (EdgeId id = 0; id < network.edge_count(); ++id) digest.AddText(network.backward_name(id));
  }
  if (network.has_map_ids()) {
    digest.AddInteger(kMapIds);
    for (VertexId id = 0; id < network.vertex_count(); ++id) digest.AddText(network.map_id(id));
  }
  if (network.has_roads()) {
    digest.AddInteger(kRoads);
    for (const Edge& edge : network.edges()) digest.AddInteger(static_cast<uint64_t>(edge.kind));
  }
  if (const Terrain* terrain = network.terrain().get()) {
    digest.AddInteger(kTerrain);
    digest.AddPoint(terrain->origin);
    digest.AddPoint(terrain->step);
    digest.AddInteger(terrain->columns);
    digest.AddText(
        {reinterpret_cast<const char*>(terrain->cells.data()), 2 * terrain->cells.size()});
    digest.AddText(terrain->datum);
  }
  if (network.has_rules()) {
    digest.AddInteger(kRules);
    for (EdgeId id = 0; id < network.edge_count(); ++id) digest.AddInteger(network.rule_set_of(id));
    digest.AddInteger(network.rule_sets().size());
    for (const EdgeRules& rules : network.rule_sets()) {
      for (const double limit : rules.speed_limit_mps) digest.AddReal(limit);
      for (const auto dimension : kDimensions) digest.AddReal(rules.limits.*dimension);
      digest.AddText(NameOf(rules.kerbs));
      digest.AddInteger(rules.passes);
      for (const std::string& window : rules.windows) digest.AddText(window);
    }
  }
  if (!network.credit().empty()) {
    digest.AddInteger(kCredit);
    digest.AddText(network.credit());
  }
}

}  // namespace

std::string GraphId(const Network& network) {
  Digest digest;
  digest.AddInteger(static_cast<uint64_t>(network.frame()));
  const Presets& presets = network.presets();
  digest.AddInteger(presets.depot.value_or(kNone));
  digest.AddReal(presets.payload.value_or(-1));
  digest.AddInteger(presets.unlimited_range);
  digest.AddInteger(presets.minimise_distance);
  digest.AddInteger(network.vertex_count());
  for (VertexId id = 0; id < network.vertex_count(); ++id) {
    digest.AddText(network.vertex_name(id));
    if (network.frame() != Frame::kUnplaced) digest.AddPoint(network.position(id));
  }
  for (EdgeId id = 0; id < network.edge_count(); ++id) AddEdge(network, id, digest);
  if (const Backdrop& backdrop = network.backdrop(); !backdrop.png.empty()) {
    digest.AddText(backdrop.png);
    for (const Point corner : {backdrop.top_left, backdrop.top_right, backdrop.bottom_left}) {
      digest.AddPoint(corner);
    }
  }
  AddOptionalParts(network, digest);
  return "g-" + digest.Finish();
}

std::string NewPlanId() { return "p-" + RandomHex(); }

std::string PlanIdFor(const std::string& tenant, const std::string& request_id) {
  Digest digest;
  digest.AddText(tenant);
  digest.AddText(request_id);
  return "p-" + digest.Finish();
}

std::string RandomHex() {
  thread_local std::random_device random;
  return absl::StrFormat("%08x%08x%08x%08x", random(), random(), random(), random());
}

bool IsGraphId(const std::string& text) { return IsId("g-", text); }

bool IsPlanId(const std::string& text) { return IsId("p-", text); }

bool IsTenantName(const std::string& text) {
  return !text.empty() && text.size() <= 63 && text[0] != '-' &&
         std::ranges::all_of(text, [](char c) {
           return absl::ascii_islower(c) || absl::ascii_isdigit(c) || c == '-';
         });
}

bool IsGraphName(const std::string& text) {
  return !text.empty() && text.size() <= 63 && absl::ascii_isalnum(text[0]) &&
         !text.starts_with("g-") && std::ranges::all_of(text, [](char c) {
           return absl::ascii_isalnum(c) || c == '.' || c == '_' || c == '-';
         });
}

}  // namespace linecover

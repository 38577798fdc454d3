#include "server/ids.h"

#include <openssl/evp.h>

#include <array>
#include <bit>
#include <cstdint>
#include <memory>
#include <new>
#include <random>

#include "absl/strings/escaping.h"
#include "absl/strings/str_format.h"

namespace linecover {
namespace {

// Hashes an encoding that no two sequences of values share.
class Digest {
 public:
  Digest() {
    if (!state_ || EVP_DigestInit(state_.get(), EVP_sha256()) != 1) throw std::bad_alloc();
  }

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
    std::array<unsigned char, EVP_MAX_MD_SIZE> hash{};
    EVP_DigestFinal(state_.get(), hash.data(), nullptr);
    return absl::BytesToHexString({reinterpret_cast<const char*>(hash.data()), 16});
  }

 private:
  void Flush() {
    EVP_DigestUpdate(state_.get(), pending_.data(), pending_.size());
    pending_.clear();
  }

  std::unique_ptr<EVP_MD_CTX, void (*)(EVP_MD_CTX*)> state_{EVP_MD_CTX_new(), EVP_MD_CTX_free};
  std::string pending_;
};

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
  return "g-" + digest.Finish();
}

std::string NewPlanId() {
  std::random_device random;
  return absl::StrFormat("p-%08x%08x%08x%08x", random(), random(), random(), random());
}

}  // namespace linecover

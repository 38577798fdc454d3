#include "core/partition/bgp.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/model/patch.h"
#include "core/partition/labelling.h"

namespace linecover {
namespace {

// A cluster competes for the nearest pieces that hold this many times its fair share of the work,
// and for those to which it is the nearest. That keeps memory linear for any number of clusters.
constexpr double kReachInShares = 5;
constexpr int kCentreSearches = 4;
// A cluster keeps its medoid until one in this many of its links has changed.
constexpr size_t kSettledRatio = 10;
constexpr int kMaxMedoidLoops = 50;
constexpr double kMinScale = 0.05;
constexpr double kMaxScale = 20;

// Centres on a patch, and the distances from them to its pieces.
class Clusters {
 public:
  Clusters(const Problem& problem, int count, const std::vector<Site>& fixed_centres,
           const Context& context)
      : problem_(problem),
        context_(context),
        patch_(problem, WorkingLinks(problem)),
        fixed_(!fixed_centres.empty()),
        nodes_(problem.site_count()) {
    for (const Node node : Ids<Node>(std::ssize(patch_.sites))) nodes_[patch_.sites[node]] = node;
    for (const Site site : fixed_centres) centres_.push_back(nodes_[site]);
    if (!fixed_) SeedFarthestPoints(count);
    reaches_.resize(centres_.size());
    centred_on_.resize(centres_.size());
    Measure();
  }

  int count() const { return static_cast<int>(centres_.size()); }

  // Equation 2: gives each piece to the centre at the least scaled distance.
  Labelling Assign(const std::vector<double>& scales) const {
    std::vector<int> labels(nearest_.size());
    std::vector<float> least(nearest_.size());
    for (size_t i = 0; i < labels.size(); ++i) {
      labels[i] = nearest_[i].id;
      least[i] = nearest_[i].distance * static_cast<float>(scales[labels[i]]);
    }
    for (int cluster = 0; cluster < count(); ++cluster) {
      const auto scale = static_cast<float>(scales[cluster]);
      for (const auto& [piece, distance] : reaches_[cluster].pieces) {
        if (scale * distance >= least[piece]) continue;
        least[piece] = scale * distance;
        labels[piece] = cluster;
      }
    }
    return {patch_, count(), std::move(labels)};
  }

  // Moves each centre to its cluster's medoid. Returns whether any moved.
  bool Recentre(const Labelling& labelling) {
    if (fixed_) return false;
    const std::vector<LinkIds> parts = labelling.Parts();
    const std::vector<Node> before = centres_;
    context_.ParallelFor(count(), [&](int i) {
      LinkIds changed;
      std::ranges::set_symmetric_difference(parts[i], centred_on_[i], std::back_inserter(changed));
      if (parts[i].empty() || changed.size() * kSettledRatio < parts[i].size() ||
          context_.stopped())
        return;
      centred_on_[i] = parts[i];
      centres_[i] =
          nodes_[Patch(problem_, parts[i]).Medoid(kCentreSearches, patch_.sites[centres_[i]])];
    });
    if (centres_ == before) return false;
    Measure();
    return true;
  }

 private:
  struct Near {
    int id = 0;  // Of a piece, or of a cluster.
    float distance = 0;
  };
  struct Reach {
    Node centre;
    std::vector<Near> pieces;
  };

  void SeedFarthestPoints(int count) {
    std::vector<Node> working;
    for (const Patch::Piece& piece : patch_.pieces) {
      if (piece.link == kNone || problem_.links[piece.link].task_count == 0) continue;
      working.insert(working.end(), {piece.a, piece.b});
    }
    Dijkstra search;
    search.Start(patch_.graph);
    for (Node next = working[0]; std::ssize(centres_) < count && !context_.stopped();) {
      centres_.push_back(next);
      search.AddSource(next);
      search.Finish();
      next = std::ranges::max(working, {}, [&](Node node) { return search.cost(node).weight; });
      if (search.cost(next).weight == Weight()) break;
    }
    if (centres_.empty()) centres_ = {working[0]};
  }

  void Measure() {
    context_.ParallelFor(count() + 1, [&](int job) {
      const auto workspace = problem_.workspaces.Borrow();
      if (job == 0) return FindNearest(workspace->search);
      if (!context_.stopped()) FindReach(job - 1, workspace->search);
    });
  }

  void FindNearest(Dijkstra& search) {
    absl::flat_hash_map<Node, int> clusters;
    search.Start(patch_.graph);
    for (int i = 0; i < count(); ++i) {
      if (centres_[i] != kNone && clusters.emplace(centres_[i], i).second)
        search.AddSource(centres_[i]);
    }
    search.Finish();
    nearest_.clear();
    for (const Patch::Piece& piece : patch_.pieces) {
      const Node end = search.cost(piece.a) <= search.cost(piece.b) ? piece.a : piece.b;
      nearest_.push_back(
          {clusters[search.source(end)], static_cast<float>(search.cost(end).weight.count())});
    }
  }

  void FindReach(int cluster, Dijkstra& search) {
    Reach& reach = reaches_[cluster];
    if (std::exchange(reach.centre, centres_[cluster]) == centres_[cluster]) return;
    reach.pieces.clear();
    double work_left = kReachInShares * patch_.work.real() / count();
    search.Start(patch_.graph, reach.centre);
    for (Node node; work_left >= 0 && (node = search.Next()) != kNone;) {
      for (const Arc& arc : patch_.graph.ArcsFrom(node)) {
        if (arc.head != node && search.settled(arc.head)) continue;
        reach.pieces.push_back({arc.tag, static_cast<float>(search.cost(node).weight.count())});
        work_left -= patch_.pieces[arc.tag].work.real();
      }
    }
  }

  const Problem& problem_;
  const Context& context_;
  const Patch patch_;
  const bool fixed_;
  std::vector<Node> nodes_;    // For each site.
  std::vector<Node> centres_;  // kNone for a fixed centre that lies apart from all work.
  std::vector<LinkIds>
      centred_on_;  // For each cluster, what it held when its medoid was last sought.
  std::vector<Reach> reaches_;
  std::vector<Near> nearest_;  // For each piece.
};

// Equation 3, within bounds: a scale of zero would swallow the whole network.
void UpdateScales(const PaperTuning& tuning, const Labelling& labelling,
                  std::vector<double>& scales) {
  double mean = 0;
  for (const Weight work : labelling.works()) mean += work.real();
  mean = std::max(1.0, mean / static_cast<double>(scales.size()));
  for (size_t i = 0; i < scales.size(); ++i) {
    const double excess = labelling.works()[i].real() / mean - 1;
    scales[i] =
        std::clamp(scales[i] + tuning.eta1 * excess + tuning.eta2 * excess * excess * excess,
                   kMinScale, kMaxScale);
  }
}

}  // namespace

int PaperRegionCount(const Problem& problem) {
  double energy = 0;
  for (const TaskId task : Ids<TaskId>(problem.task_count())) {
    energy += problem.LeastEnergy(task).real();
  }
  const TeamSpec& spec = problem.job.teams[0];
  const double share =
      problem.job.tuning.alpha * spec.robot_count * std::max(1.0, spec.range.real());
  return static_cast<int>(std::clamp<double>(std::ceil(energy / share), 1, kMaxRegions));
}

std::vector<LinkIds> BalancedGraphPartition(const Problem& problem, int count,
                                            const std::vector<Site>& fixed_centres,
                                            const Context& context) {
  const PaperTuning& tuning = problem.job.tuning;
  Clusters clusters(problem, count, fixed_centres, context);
  std::vector<double> scales(clusters.count(), 1);
  Labelling best = clusters.Assign(scales);
  for (int loop = 0; loop < tuning.tau1 && !context.stopped(); ++loop) {
    const Labelling labelling = clusters.Assign(scales);
    if (loop == 0 || labelling.Ratio() < best.Ratio()) {
      best = labelling;
      if (best.Ratio() <= tuning.epsilon) break;
      clusters.Recentre(best);
    }
    UpdateScales(tuning, labelling, scales);
  }

  best.RemoveDisconnectedParts();
  // No move makes the ratio worse, so the last labelling is the best.
  for (int loop = 0; loop < tuning.tau2 && best.Ratio() > tuning.epsilon; ++loop) {
    if (context.stopped() || !best.ReassignBoundary()) break;
  }
  return best.Parts();
}

std::vector<LinkIds> KMedoids(const Problem& problem, int count,
                              const std::vector<Site>& fixed_centres, const Context& context) {
  Clusters clusters(problem, count, fixed_centres, context);
  const std::vector<double> scales(clusters.count(), 1);
  Labelling labelling = clusters.Assign(scales);
  for (int loop = 0; loop < kMaxMedoidLoops && clusters.Recentre(labelling); ++loop) {
    labelling = clusters.Assign(scales);
  }
  labelling.RemoveDisconnectedParts();
  return labelling.Parts();
}

}  // namespace linecover

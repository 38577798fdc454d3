// CARPLIB: the format of the capacitated arc routing benchmarks, in Spanish or English. Its
// mixed kind also has one-way arcs, a cost of serving, and perhaps tips.

#include <algorithm>
#include <array>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "core/import/reader.h"
#include "core/import/shared/encoding.h"
#include "core/import/shared/table.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

// Vertices are numbers, so "01" is "1".
absl::StatusOr<std::string> VertexName(absl::string_view word) {
  uint64_t number = 0;
  if (!absl::SimpleAtoi(word, &number)) return Invalid(Quote(word), " is not a vertex number");
  return absl::StrCat(number);
}

absl::StatusOr<double> Amount(absl::string_view word) {
  const std::optional<double> number = ParseNumber(word);
  if (!number || *number < 0) return Invalid(Quote(word), " is not a number from 0 up");
  return *number;
}

class Instance {
 public:
  absl::Status ReadLine(absl::string_view line) {
    if (absl::StartsWith(line, "(")) return ReadEdge(line);
    const std::pair<absl::string_view, absl::string_view> parts =
        absl::StrSplit(line, absl::MaxSplits(':', 1));
    const std::string key = ColumnKey(parts.first);
    const absl::string_view value = Trim(parts.second);
    if (key == "deposito" || key == "depot") {
      ASSIGN_OR_RETURN(depot_, VertexName(value));
    } else if (key == "capacidad" || key == "capacity") {
      ASSIGN_OR_RETURN(capacity_, Amount(value));
      if (capacity_ == 0) return Invalid("the capacity is 0");
    } else if (key == "aristasreq" || key == "edgesreq" || key == "requirededges") {
      ASSIGN_OR_RETURN(stated_[1], Amount(value));
    } else if (key == "aristasnoreq" || key == "edgesnoreq" || key == "nonrequirededges") {
      ASSIGN_OR_RETURN(stated_[0], Amount(value));
    } else if (IsOneOf(key, "reqedges reqarcs noreqedges noreqarcs")) {
      ASSIGN_OR_RETURN(const double count, Amount(value));
      std::optional<double>& stated = stated_[key[0] == 'r' ? 1 : 0];
      stated = stated.value_or(0) + count;
    } else if (IsOneOf(key, "listreqedges listreqarcs listnoreqedges listnoreqarcs")) {
      arcs_ = key.ends_with("arcs");
    } else if (key == "dumpingsites") {
      for (const absl::string_view site : absl::StrSplit(value, ',')) {
        ASSIGN_OR_RETURN(const std::string name, VertexName(site));
        absl::StrAppend(&tips_, " --refill ", name);
      }
    } else if (key == "dumpingcost" || key == "maxtrip") {
      ASSIGN_OR_RETURN(const double seconds, Amount(value));
      if (seconds > 0)
        absl::StrAppend(&times_, key == "maxtrip" ? " --shift " : " --recharge ", seconds);
    } else if (!key.empty() && key != "end" && !absl::StrContains(line, ':') &&
               builder_.network().edge_count() > 0) {
      return Invalid(Quote(line), " is neither an edge nor a keyword");
    }
    return absl::OkStatus();
  }

  absl::StatusOr<Network> Build(const Reading& reading) && {
    for (const int required : {1, 0}) {
      const std::optional<double> stated = stated_[required];
      if (!stated || *stated == found_[required]) continue;
      return Invalid("the header states ", *stated, required != 0 ? " required" : " other",
                     " edges, but the file lists ", found_[required]);
    }
    if (!capacity_) return Invalid("there is no CAPACIDAD or CAPACITY line");
    if (depot_.empty()) return Invalid("there is no DEPOSITO or DEPOT line");
    const std::optional<VertexId> depot = builder_.network().FindVertex(depot_);
    if (!depot) return Invalid("the depot, vertex ", depot_, ", is on no edge");
    if (!tips_.empty() || !times_.empty()) {
      reading.Warn("the file's rules of unloading hold only with --no-carrier --speed 1 ",
                   "--objective total-time", times_, Printable(tips_),
                   tips_.empty() ? "" : " --refill-last");
    }
    builder_.SetPresets(
        {.depot = depot, .payload = capacity_, .unlimited_range = true, .minimise_distance = true});
    return FinishNetwork(std::move(builder_), "", reading);
  }

 private:
  absl::Status ReadEdge(absl::string_view line) {
    std::vector<absl::string_view> words =
        absl::StrSplit(line.substr(0, 1000), absl::ByAnyChar("(), \t"), absl::SkipEmpty());
    EdgeInput edge;
    edge.oneway = arcs_;
    std::optional<double> serving;
    if (words.size() == 8 && words[2] == "serv_cost" && words[4] == "trav_cost") {
      ASSIGN_OR_RETURN(serving, Amount(words[3]));
      words = {words[0], words[1], "cost", words[5], words[6], words[7]};
    }
    edge.required = words.size() == 6 && absl::StartsWithIgnoreCase(words[4], "demand");
    if ((words.size() != 4 && !edge.required) || !absl::StartsWithIgnoreCase(words[2], "cost")) {
      return Invalid(Quote(line), " is not an edge such as \"( 1, 2) coste 13 demanda 1\"");
    }
    edge.name = absl::StrCat(builder_.network().edge_count());
    ASSIGN_OR_RETURN(const std::string source, VertexName(words[0]));
    ASSIGN_OR_RETURN(const std::string target, VertexName(words[1]));
    ASSIGN_OR_RETURN(edge.source, builder_.AddVertex(source));
    ASSIGN_OR_RETURN(edge.target, builder_.AddVertex(target));
    ASSIGN_OR_RETURN(const double cost, Amount(words[3]));
    edge.length_m = cost;
    if (serving && *serving != cost) {
      // Passing may then be the factor that is not 1, since neither may be beyond its limit.
      const double length = std::max(cost, *serving / kMaxEffort);
      edge.length_m = length;
      edge.effort[0].cover_time = static_cast<float>(std::max(kMinEffort, *serving / length));
      edge.effort[0].travel_time = static_cast<float>(std::max(kMinEffort, cost / length));
      edge.effort[1] = edge.effort[0];
    }
    if (edge.required) {
      ASSIGN_OR_RETURN(edge.demand, Amount(words[5]));
    }
    ++found_[edge.required ? 1 : 0];
    return builder_.AddEdge(edge).status();
  }

  NetworkBuilder builder_{Frame::kUnplaced};
  bool arcs_ = false;
  std::string tips_;  // As flags, as are the times.
  std::string times_;
  std::string depot_;
  std::optional<double> capacity_;
  std::array<std::optional<double>, 2> stated_;  // Other edges, required edges.
  std::array<int, 2> found_ = {};
};

}  // namespace

absl::StatusOr<Network> ReadCarplib(const Reading& reading) {
  ASSIGN_OR_RETURN(const std::string text, DecodeText(reading.file, reading));
  Instance instance;
  absl::string_view rest = text;
  for (size_t line = 1; !rest.empty(); ++line) {
    RETURN_IF_ERROR(reading.Poll(line));
    const absl::Status status = instance.ReadLine(Trim(TakeLine(rest)));
    if (!status.ok()) return At(absl::StrCat("line ", line), status);
  }
  reading.Note("the file sets the depot, the payload, an unlimited range and the least distance");
  return std::move(instance).Build(reading);
}

}  // namespace linecover

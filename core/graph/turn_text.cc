#include "core/graph/turn_text.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"

namespace linecover {
namespace {

constexpr std::array<std::pair<const char*, const char*>, 4> kEscapes = {
    {{"%", "%25"}, {">", "%3E"}, {";", "%3B"}, {" ", "%20"}}};

std::optional<std::string> Unescape(absl::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const auto escape = std::ranges::find_if(
        kEscapes, [&](const auto& each) { return absl::StartsWithIgnoreCase(text, each.second); });
    if (text[0] == '%' && escape == kEscapes.end()) return std::nullopt;
    plain += text[0] == '%' ? escape->first[0] : text[0];
    text.remove_prefix(text[0] == '%' ? 3 : 1);
  }
  return plain;
}

}  // namespace

const char* BarrierText(Robots robots) {
  constexpr std::array kWords = {"", "coverage", "transport", "all"};
  return kWords[static_cast<int>(robots)];
}

std::string TurnsText(const Network& network, EdgeId edge, Robots robots) {
  const auto first_edge = [](const TurnRestriction& restriction) {
    return restriction.passes[0].edge;
  };
  std::string text;
  const std::span<const TurnRestriction> all = network.restrictions();
  for (const TurnRestriction& restriction :
       std::span(std::ranges::lower_bound(all, edge, {}, first_edge),
                 std::ranges::upper_bound(all, edge, {}, first_edge))) {
    if (restriction.robots != robots) continue;
    const std::string& vertex = network.vertex_name(network.head(restriction.passes[0]));
    absl::StrAppend(&text, text.empty() ? "" : ";", absl::StrReplaceAll(vertex, kEscapes));
    for (const Pass pass : std::span(restriction.passes).subspan(1)) {
      absl::StrAppend(&text, ">", absl::StrReplaceAll(network.edge_name(pass.edge), kEscapes));
    }
  }
  return text;
}

std::optional<std::vector<std::vector<std::string>>> SplitTurnsText(std::string_view text) {
  std::vector<std::vector<std::string>> restrictions;
  for (const absl::string_view each :
       absl::StrSplit(absl::string_view(text.data(), text.size()), ';', absl::SkipWhitespace())) {
    std::vector<std::string>& ids = restrictions.emplace_back();
    for (const absl::string_view id : absl::StrSplit(each, '>')) {
      std::optional<std::string> plain = Unescape(absl::StripAsciiWhitespace(id));
      if (!plain) return std::nullopt;
      ids.push_back(*std::move(plain));
    }
  }
  return restrictions;
}

}  // namespace linecover

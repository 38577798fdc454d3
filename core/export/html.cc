#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/base/status_macros.h"
#include "core/export/export.h"
#include "core/export/page/assets.h"
#include "core/export/page/data.h"

namespace linecover {
namespace {

constexpr size_t kMaxTilesBytes = 2000;

// The scheme, host and port of `url`. Empty unless a Content-Security-Policy can name them.
std::string OriginOf(const std::string& url) {
  if (!url.starts_with("http://") && !url.starts_with("https://")) return "";
  const size_t start = url.find("//") + 2;
  const size_t end = url.find_first_of("/?", start);
  const std::string authority = url.substr(start, end - start);
  const size_t colon = authority.find(':');
  const std::string host = absl::AsciiStrToLower(authority.substr(0, colon));
  const std::string port = colon == std::string::npos ? "80" : authority.substr(colon + 1);
  uint32_t number = 0;
  const bool valid =
      !host.empty() &&
      host.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-") == std::string::npos &&
      port.find_first_not_of("0123456789") == std::string::npos &&
      absl::SimpleAtoi(port, &number) && number <= 65535;
  return valid ? url.substr(0, end) : "";
}

const char* FaultOfTemplate(const std::string& url) {
  if (url.empty()) return "is required";
  if (OriginOf(url).empty()) {
    return "must start with http:// or https:// and one host's name, with or without a port";
  }
  for (const char* field : {"{z}", "{x}", "{y}"}) {
    if (!absl::StrContains(url, field)) return "must hold {z}, {x} and {y}";
  }
  for (const char c : absl::StrReplaceAll(url, {{"{z}", ""}, {"{x}", ""}, {"{y}", ""}})) {
    if (c == '{' || c == '}') return "may hold no other field than {z}, {x} and {y}";
    if (!absl::ascii_isgraph(c)) return "may hold only ASCII, and no spaces";
  }
  return nullptr;
}

std::string HashSource(const char* hex) {
  return absl::StrCat("'sha256-", absl::Base64Escape(absl::HexStringToBytes(hex)), "'");
}

}  // namespace

std::string FillPage(const PageAssets& page, const std::string& json, const std::string& origin) {
  const std::string policy =
      absl::StrCat("default-src 'none'; base-uri 'none'; form-action 'none'; script-src ",
                   HashSource(page.script_sha256), "; style-src ", HashSource(page.style_sha256),
                   "; img-src data:", origin.empty() ? "" : " ", origin);
  // JSON has a "<" only in its strings, and without one nothing can end the script element.
  return absl::StrReplaceAll(
      page.html, {{"@POLICY@", policy}, {"@DATA@", absl::StrReplaceAll(json, {{"<", "\\u003c"}})}});
}

void CheckTiles(const Tiles& tiles, std::vector<Fault>& faults) {
  const auto check = [&](const char* field, const std::string& text, const char* fault) {
    if (text.size() > kMaxTilesBytes) {
      faults.push_back({field, absl::StrCat("is over the limit of ", kMaxTilesBytes, " bytes")});
    } else if (fault != nullptr) {
      faults.push_back({field, fault});
    }
  };
  check("tiles.url_template", tiles.url_template, FaultOfTemplate(tiles.url_template));
  check("tiles.attribution", tiles.attribution,
        absl::StripAsciiWhitespace(tiles.attribution).empty()
            ? "is required: give the credit that the tiles' provider asks for"
            : nullptr);
}

absl::StatusOr<std::string> WriteHtml(const Plan& plan, Part part,
                                      const std::optional<Tiles>& tiles, const Context& context,
                                      const Caption& caption) {
  if (tiles) {
    std::vector<Fault> faults;
    CheckTiles(*tiles, faults);
    RETURN_IF_ERROR(ToStatus(faults));
    if (plan.network->frame() != Frame::kGeographic) {
      return absl::FailedPreconditionError(
          "tiles need longitudes and latitudes, which the graph lacks: leave them out");
    }
  }
  ASSIGN_OR_RETURN(const std::string data, PageData(plan, part, tiles, caption, context));
  return FillPage(kPlanPage, data, tiles ? OriginOf(tiles->url_template) : "");
}

}  // namespace linecover

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "core/export/colours.h"
#include "core/export/export.h"
#include "core/export/legs.h"
#include "core/export/markup.h"
#include "core/export/sheet.h"
#include "core/export/style.h"
#include "core/model/calendar.h"

namespace linecover {
namespace {

// In pixels.
constexpr double kWidth = 1200;
constexpr double kMargin = 32;
constexpr double kHeader = 72;
constexpr double kFooter = 64;
constexpr double kArrowSpacing = 90;
// Beyond this length of line, arrows would hide the plan.
constexpr double kMostInkForArrows = 70'000;

constexpr char kOtherColour[] = "#dde2e9";
constexpr char kDoneColour[] = "#a9b4c2";

std::string Duration(double seconds) {
  const int64_t whole = std::llround(seconds);
  if (whole < 3600) return absl::StrFormat("%d min %02d s", whole / 60, whole % 60);
  return absl::StrFormat("%d h %02d min", (whole + 30) / 3600, (whole + 30) / 60 % 60);
}

std::string Distance(double metres) {
  return metres < 1000 ? absl::StrFormat("%.4g m", metres)
                       : absl::StrFormat("%g km", std::round(metres / 100) / 10);
}

std::string Headline(const Plan& plan) {
  const Metrics& metrics = plan.metrics;
  std::vector<std::string> facts;
  const auto add_count = [&](size_t count, const char* noun) {
    if (count > 0) facts.push_back(absl::StrCat(count, " ", noun, count > 1 ? "s" : ""));
  };
  if (plan.stage == Stage::kComplete) {
    facts.push_back(absl::StrCat("Mission time ", Duration(metrics.mission_time_s),
                                 ", lower bound ", Duration(metrics.lower_bound_s)));
  }
  if (const std::optional<Calendar> calendar = Calendar::Of(plan)) {
    const auto to_the_minute = [](const std::string& time) {
      return time.substr(0, 10) + " " + time.substr(11, 5);
    };
    facts.push_back(absl::StrCat(to_the_minute(calendar->Local(0, 0)), " to ",
                                 to_the_minute(FinishTimeOf(plan, *calendar))));
  }
  if (plan.request.fleet.shift_s) add_count(plan.day_count(), "day");
  add_count(plan.team_count(), "team");
  add_count(plan.regions.size(), "region");
  add_count(metrics.tour_count, "tour");
  if (metrics.tour_count > 0)
    facts.push_back(Distance(ToMetres(metrics.cover_distance)) + " covered");
  add_count(plan.skipped.size(), "skipped edge");
  return absl::StrJoin(facts, " · ");
}

// Draws the map: a layer for each kind of feature.
class Drawing {
 public:
  // `length` is that of all the lines to come.
  Drawing(const Sheet& sheet, Length length)
      : sheet_(sheet),
        scale_((kWidth - 2 * kMargin) / std::max(sheet.size().x, sheet.size().y)),
        ink_(ToMetres(length) / metres_per_pixel()) {}

  double height() const { return std::ceil(sheet_.size().y * scale_ + 2 * kMargin); }
  double metres_per_pixel() const { return sheet_.ground_scale() / scale_; }
  bool has(Feature::Kind kind) const { return !layers_[kind].empty(); }

  void Add(const Feature& feature) {
    std::string& out = layers_[feature.kind];
    const std::string title = Element("title", TitleOf(feature));
    if (!feature.lines.empty()) {
      // Travel goes beside the line, for a robot mostly travels where one also covers.
      const double offset = feature.kind == Feature::kTravel ? line_width() / 2 + 1 : 0;
      absl::StrAppend(&out, "<path stroke=\"", feature.colour, "\" d=\"",
                      Path(feature.lines, offset), "\">", title, "</path>\n");
      if (feature.kind == Feature::kDrive ||
          (feature.kind == Feature::kCover && ink_ < kMostInkForArrows)) {
        AddArrows(feature);
      }
      return;
    }
    const Point at = Pixel(feature.point);
    absl::StrAppendFormat(&out, R"svg(<g transform="translate(%.1f %.1f)">%s%s</g>)svg", at.x, at.y,
                          title, Symbol(feature.kind, feature.colour, feature.numbers.region));
    out += '\n';
  }

  static std::string Symbol(Feature::Kind kind, const char* colour, int number) {
    if (kind == Feature::kBase) {
      return absl::StrFormat(
          R"(<path d="M0-16 16 0 0 16-16 0z" fill="%s" stroke="#fff" stroke-width="2"/>)"
          R"(<path d="M0-6 6 0v5H-6V0z" fill="#fff"/>)",
          colour);
    }
    return absl::StrFormat(
        R"(<circle r="10" fill="%s" stroke="#fff" stroke-width="2"/><text y="3.5" fill="%s" )"
        R"(font-size="%d" font-weight="bold" text-anchor="middle">%d</text>)",
        colour, InkOn(colour), number > 99 ? 8 : 10, number);
  }

  std::string Picture(const Backdrop& image) const {
    if (image.png.empty()) return "";
    const Point origin = Pixel(image.top_left);
    const Point right = Pixel(image.top_right);
    const Point bottom = Pixel(image.bottom_left);
    return absl::StrFormat(R"svg(<image width="1" height="1" preserveAspectRatio="none" )svg"
                           R"svg(transform="matrix(%g %g %g %g %g %g)" xlink:href="%s"/>)svg",
                           right.x - origin.x, right.y - origin.y, bottom.x - origin.x,
                           bottom.y - origin.y, origin.x, origin.y, PngAddress(image.png));
  }

  std::string Lines(const Sheet::Surroundings& surroundings) const {
    const double width = line_width();
    std::string out = R"(<g fill="none" stroke-linecap="round" stroke-linejoin="round">)";
    const auto add = [&](const char* id, double stroke, const char* more, const std::string& body) {
      if (body.empty()) return;
      absl::StrAppendFormat(&out, "\n<g id=\"%s\" stroke-width=\"%.2f\"%s>\n%s</g>", id, stroke,
                            more, body);
    };
    const auto plain = [&](const char* colour, const std::vector<Polyline>& lines) {
      // In batches, since XML parsers limit the size of an attribute.
      constexpr size_t kBatch = 5000;
      std::string paths;
      for (size_t first = 0; first < lines.size(); first += kBatch) {
        const std::span batch(&lines[first], std::min(kBatch, lines.size() - first));
        absl::StrAppend(&paths, "<path stroke=\"", colour, "\" d=\"", Path(batch), "\"/>\n");
      }
      return paths;
    };
    add("other", width * 0.7, "", plain(kOtherColour, surroundings.other));
    add("done", width * 0.7, "", plain(kDoneColour, surroundings.done));
    add("region", width, "", layers_[Feature::kRegion]);
    add("cover", width, "", layers_[Feature::kCover]);
    add("travel", width * 0.4, R"( stroke-dasharray="2 3")", layers_[Feature::kTravel]);
    add("skipped", width + 0.8, "", layers_[Feature::kSkipped]);
    add("drive", std::max(1.4, width * 0.8), "", layers_[Feature::kDrive]);
    add("direction", 0, "", arrows_);
    return absl::StrCat(out, "</g>\n<g id=\"base\">\n", layers_[Feature::kBase],
                        "</g>\n<g id=\"depot\">\n", layers_[Feature::kDepot], "</g>\n");
  }

 private:
  double line_width() const { return std::clamp(500 / std::sqrt(ink_ + 1), 0.7, 3.0); }

  Point Pixel(Point point) const {
    const Point at = sheet_.Place(point);
    return {kWidth / 2 + (at.x - sheet_.size().x / 2) * scale_, kMargin + at.y * scale_};
  }

  // In hundredths of a pixel, and relative after each line's first point. It runs `offset` pixels
  // to the right of the lines.
  std::string Path(std::span<const Polyline> lines, double offset = 0) const {
    std::string path;
    for (const Polyline& line : lines) {
      Point last;
      for (size_t index = 0; index < line.size(); ++index) {
        Point exact = Pixel(line[index]);
        if (offset != 0) {
          const Point from = Pixel(line[index > 0 ? index - 1 : 0]);
          const Point to = Pixel(line[std::min(index + 1, line.size() - 1)]);
          const double heading = std::atan2(to.y - from.y, to.x - from.x);
          exact = {exact.x - offset * std::sin(heading), exact.y + offset * std::cos(heading)};
        }
        const Point at = {std::round(exact.x * 100), std::round(exact.y * 100)};
        absl::StrAppend(&path, index == 0 ? "M" : (index == 1 ? "l" : " "), (at.x - last.x) / 100,
                        " ", (at.y - last.y) / 100);
        last = at;
      }
    }
    return path;
  }

  void AddArrows(const Feature& feature) {
    std::string path;
    double ahead = kArrowSpacing / 2;
    for (const Polyline& line : feature.lines) {
      for (size_t i = 1; i < line.size(); ++i) {
        const Point from = Pixel(line[i - 1]);
        const Point to = Pixel(line[i]);
        const double length = std::hypot(to.x - from.x, to.y - from.y);
        for (; ahead < length; ahead += kArrowSpacing) {
          const Point way = {(to.x - from.x) / length, (to.y - from.y) / length};
          absl::StrAppendFormat(&path, "M%.1f %.1fl%.1f %.1f %.1f %.1fz",
                                from.x + (ahead + 4) * way.x, from.y + (ahead + 4) * way.y,
                                -8 * way.x - 3.5 * way.y, -8 * way.y + 3.5 * way.x, 7 * way.y,
                                -7 * way.x);
        }
        ahead -= length;
      }
    }
    if (path.empty()) return;
    absl::StrAppend(&arrows_, "<path fill=\"", feature.colour, "\" d=\"", path, "\"/>\n");
  }

  const Sheet& sheet_;
  const double scale_;  // Pixels for each metre of the sheet.
  const double ink_;    // Pixels of line.
  std::array<std::string, Feature::kBase + 1> layers_;
  std::string arrows_;
};

std::string Legend(const Drawing& drawing, bool has_done) {
  std::string out;
  double x = kMargin + 12;
  const auto add = [&](bool shown, const std::string& symbol, const std::string& label) {
    if (!shown) return;
    absl::StrAppendFormat(
        &out, "<g transform=\"translate(%g 24)\">%s<text x=\"20\" y=\"4\">%s</text></g>\n", x,
        symbol, label);
    x += 50 + 7.0 * static_cast<double>(label.size());
  };
  const auto line = [](const char* colour, const char* more = R"(stroke-width="3")") {
    return absl::StrFormat(R"(<path d="M-12 0h24" stroke="%s" %s/>)", colour, more);
  };
  add(drawing.has(Feature::kRegion), line(kPalette[0]), "Region");
  add(drawing.has(Feature::kCover), line(kPalette[0]), "Covering");
  add(drawing.has(Feature::kTravel), line(kTravelColour, R"(stroke-dasharray="3 2")"), "Travel");
  add(drawing.has(Feature::kDrive), line(kDriveColour), "Transport");
  add(drawing.has(Feature::kSkipped), line(kSkippedColour), "Skipped");
  add(has_done, line(kDoneColour), "Covered before");
  add(drawing.has(Feature::kDepot), Drawing::Symbol(Feature::kDepot, kPalette[0], 1), "Depot");
  add(drawing.has(Feature::kBase), Drawing::Symbol(Feature::kBase, kDriveColour, 0), "Base");
  return out;
}

// A bar of 1, 2 or 5 times a power of ten metres.
std::string ScaleBar(double metres_per_pixel) {
  const double most_m = 140 * metres_per_pixel;
  double metres = std::pow(10, std::floor(std::log10(most_m)));
  metres *= most_m >= 5 * metres ? 5 : (most_m >= 2 * metres ? 2 : 1);
  return absl::StrFormat(
      "<path d=\"M%g 24v5h-%.1fv-5\" fill=\"none\" stroke=\"#334155\"/>"
      "<text x=\"%g\" y=\"20\" text-anchor=\"end\">%s</text>\n",
      kWidth - kMargin, metres / metres_per_pixel, kWidth - kMargin, Distance(metres));
}

}  // namespace

absl::StatusOr<std::string> WriteSvg(const Plan& plan, Part part, const Context& context) {
  ASSIGN_OR_RETURN(const Excerpt excerpt, ExcerptOf(plan, part));
  const Network& network = *plan.network;
  RETURN_IF_ERROR(RequireCoordinates(network));
  Length length = 0;
  for (const PlanLeg& leg : excerpt.legs) length += leg.length();
  for (const Region& region : plan.regions) length += region.tours.empty() ? region.length : 0;

  const Sheet sheet(plan, part, excerpt);
  Drawing drawing(sheet, length);
  RETURN_IF_ERROR(VisitFeatures(plan, part, excerpt, /*regions_under_tours=*/false, context,
                                [&](const Feature& feature) { drawing.Add(feature); }));
  const Sheet::Surroundings surroundings = sheet.SurroundingsOf(plan, excerpt);
  const std::string title = part.whole() ? "Coverage plan" : TitleOfPart(plan, part);
  const double height = kHeader + drawing.height() + kFooter;

  std::string out = kXmlDeclaration;
  absl::StrAppendFormat(
      &out,
      R"(<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" )"
      R"(width="%1$g" height="%2$g" viewBox="0 0 %1$g %2$g" font-family="sans-serif" )"
      R"(font-size="13" fill="#334155"><title>%3$s</title>
<rect width="100%%" height="100%%" fill="#fff"/>
<text x="%4$g" y="38" font-size="22" font-weight="bold" fill="#0f172a">%3$s</text>
<text x="%4$g" y="60">%5$s%6$s</text>
<svg y="%7$g" width="%1$g" height="%8$g">
)",
      kWidth, height, title, kMargin, part.whole() ? "" : "The whole plan: ", Headline(plan),
      kHeader, drawing.height());
  absl::StrAppend(&out, drawing.Picture(network.backdrop()), drawing.Lines(surroundings),
                  "</svg>\n<g transform=\"translate(0 ", height - kFooter, ")\">\n",
                  Legend(drawing, !surroundings.done.empty()), ScaleBar(drawing.metres_per_pixel()),
                  "<text x=\"", kWidth - kMargin, R"(" y="50" font-size="10" text-anchor="end">)",
                  EscapeMarkup(CreditOf(network)), "</text>\n</g></svg>\n");
  return out;
}

}  // namespace linecover

#include "core/import/vector/dxf.h"

#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

// The unit that the header's $INSUNITS names; empty if it names none.
absl::string_view UnitOfDrawing(absl::string_view bytes) {
  bytes.remove_prefix(std::min(bytes.find("$INSUNITS"), bytes.size()));
  TakeLine(bytes);
  TakeLine(bytes);
  const absl::string_view code = Trim(TakeLine(bytes));
  for (const auto& [number, unit] : {std::pair("1", "inches"),
                                     {"2", "ft"},
                                     {"3", "mi"},
                                     {"4", "mm"},
                                     {"5", "cm"},
                                     {"6", "m"},
                                     {"7", "km"},
                                     {"10", "yd"},
                                     {"21", "ft"}}) {
    if (code == number) return unit;
  }
  return "";
}

void ScaleDrawing(Layer& drawing, const Reading& reading) {
  const std::string& crs = reading.options.crs;
  // A CRS has its own unit.
  if (!crs.empty() && !absl::EqualsIgnoreCase(crs, "planar")) return;
  const absl::string_view unit = reading.options.length_unit.empty()
                                     ? UnitOfDrawing(reading.file.bytes)
                                     : reading.options.length_unit;
  const double unit_m = unit == "inches" ? 0.0254 : MetresIn(unit).value_or(1);
  drawing.crs = "planar";
  if (reading.options.length_unit.empty() && (crs.empty() || unit_m != 1)) {
    reading.Warn("the drawing was read as a plane in ",
                 unit.empty() ? "m, for it names no unit" : unit, "; if that is wrong, set ",
                 OptionName("length_unit"), " or ", OptionName("crs"));
  }
  for (RowLine& line : drawing.lines) {
    for (Point& point : line.points) point = {point.x * unit_m, point.y * unit_m};
    for (double& height : line.heights) height *= unit_m;
  }
}

}  // namespace

absl::Status TidyDrawing(Layer& drawing, const Reading& reading) {
  const auto cell = [&](const RowLine& line, const char* field) {
    const size_t column = std::ranges::find(drawing.fields, field) - drawing.fields.begin();
    return column < drawing.fields.size() ? drawing.cells[line.row * drawing.fields.size() + column]
                                          : "";
  };
  const size_t notes = std::erase_if(drawing.lines, [&](const RowLine& line) {
    return cell(line, "PaperSpace") == "1" ||
           absl::StrContains(cell(line, "SubClasses"), "Dimension") ||
           absl::StrContains(cell(line, "SubClasses"), "Leader") ||
           absl::StrContains(cell(line, "SubClasses"), "Hatch");
  });
  if (notes > 0)
    reading.Note("left out ", Count(notes, "line"), " of dimensions, leaders and the paper");
  std::set<std::string> names;
  for (const RowLine& line : drawing.lines) names.emplace(cell(line, "Layer"));
  const std::string listed = QuoteList({names.begin(), names.end()});
  if (const std::string& chosen = reading.options.layer;
      !chosen.empty() && !absl::StartsWith(BaseName(reading.file.name), chosen + ".")) {
    std::erase_if(drawing.lines, [&](const RowLine& line) {
      return !absl::StrContains(absl::AsciiStrToLower(absl::StrCat(",", chosen, ",")),
                                absl::AsciiStrToLower(absl::StrCat(",", cell(line, "Layer"), ",")));
    });
    if (drawing.lines.empty())
      return Invalid("it has nothing on a layer ", Quote(chosen), ", only on ", listed);
  } else if (names.size() > 1) {
    reading.Warn("read all of the layers ", listed, "; to choose some, set ", OptionName("layer"));
  }
  std::ranges::replace(drawing.fields, std::string("Layer"), std::string("road_class"));
  ScaleDrawing(drawing, reading);
  return absl::OkStatus();
}

}  // namespace linecover

#include <limits>
#include <map>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/export/csv_writer.h"
#include "core/export/export.h"
#include "core/export/features.h"
#include "core/export/legs.h"
#include "core/export/markup.h"
#include "core/export/style.h"

namespace linecover {
namespace {

constexpr char kSchema[] = R"(<Schema name="plan" id="plan">
<SimpleField name="kind" type="string"/>
<SimpleField name="team" type="int"/>
<SimpleField name="region" type="int"/>
<SimpleField name="robot" type="int"/>
<SimpleField name="tour" type="int"/>
<SimpleField name="length_m" type="double"/>
<SimpleField name="start_s" type="double"/>
<SimpleField name="start_charge" type="double"/>
<SimpleField name="end_charge" type="double"/>
<SimpleField name="day" type="int"/>
<SimpleField name="collect_region" type="int"/>
<SimpleField name="wait_s" type="double"/>
<SimpleField name="start_time" type="string"/>
<SimpleField name="end_time" type="string"/>
<SimpleField name="vertex_id" type="string"/>
<SimpleField name="edge_id" type="string"/>
<SimpleField name="reason" type="string"/>
</Schema>
)";

std::string TextOf(int value) { return std::to_string(value); }
std::string TextOf(double value) { return ShortestDecimal(value); }
std::string TextOf(std::string_view value) { return EscapeMarkup(value); }

void AddCoordinates(const Polyline& line, std::string& out) {
  out += "<coordinates>";
  for (const Point& point : line) {
    absl::StrAppend(&out, &point == line.data() ? "" : " ", ShortestDecimal(point.x), ",",
                    ShortestDecimal(point.y));
  }
  out += "</coordinates>";
}

void AddGeometry(const Feature& feature, std::string& out) {
  if (feature.lines.empty()) {
    out += "<Point>";
    AddCoordinates({feature.point}, out);
    out += "</Point>";
    return;
  }
  out += "<MultiGeometry>\n";
  for (const Polyline& line : CutAtAntimeridian(Frame::kGeographic, feature.lines)) {
    out += "<LineString><tessellate>1</tessellate>";
    AddCoordinates(line, out);
    out += "</LineString>\n";
  }
  out += "</MultiGeometry>";
}

// Sorts placemarks into their folders, and collects the styles that they use.
class Document {
 public:
  void Add(const Feature& feature) {
    // Viewers show a name as HTML, so it never holds an id.
    const bool skipped = feature.kind == Feature::kSkipped;
    std::string& out = FolderOf(feature.numbers);
    absl::StrAppend(
        &out, "<Placemark>",
        Element("name", skipped ? absl::StrCat("Skipped: ", feature.reason) : TitleOf(feature)),
        feature.start_time.empty()
            ? ""
            : absl::StrCat("<TimeSpan>", Element("begin", feature.start_time),
                           Element("end", feature.end_time), "</TimeSpan>"),
        "<styleUrl>#", StyleOf(feature), "</styleUrl>\n",
        R"(<ExtendedData><SchemaData schemaUrl="#plan">)");
    for (const Property& property : PropertiesOf(feature)) {
      absl::StrAppend(&out, "<SimpleData name=\"", property.name, "\">",
                      std::visit([](auto value) { return TextOf(value); }, property.value),
                      "</SimpleData>");
    }
    out += "</SchemaData></ExtendedData>\n";
    AddGeometry(feature, out);
    out += "</Placemark>\n";
  }

  std::string Finish(const std::string& credit) && {
    std::string out =
        absl::StrCat(kXmlDeclaration, R"(<kml xmlns="http://www.opengis.net/kml/2.2"><Document>)",
                     Element("name", "Coverage plan"),
                     credit.empty() ? "" : Element("description", credit), "\n");
    for (const auto& [id, style] : styles_) out += style;
    out += kSchema;
    for (auto& [number, folder] : folders_) {
      absl::StrAppend(&out, std::exchange(folder, {}), "</Folder>\n");
    }
    out += "</Document></kml>\n";
    return out;
  }

 private:
  std::string& FolderOf(const Numbers& numbers) {
    const Numbers owner = {numbers.team, numbers.team > 0 ? 0 : numbers.region};
    const int number = owner.team + owner.region;
    std::string& folder = folders_[number > 0 ? number : std::numeric_limits<int>::max()];
    if (folder.empty()) {
      folder = "<Folder>" + Element("name", number > 0 ? TitleOf(owner) : "Skipped edges") + "\n";
    }
    return folder;
  }

  std::string StyleOf(const Feature& feature) {
    const std::string rgb = feature.colour + 1;
    std::string id = absl::StrCat(NameOf(feature.kind), "-", rgb);
    if (std::string& style = styles_[id]; style.empty()) {
      const std::string abgr = "ff" + rgb.substr(4, 2) + rgb.substr(2, 2) + rgb.substr(0, 2);
      style = absl::StrFormat(
          "<Style id=\"%s\"><IconStyle><color>%s</color></IconStyle>"
          "<LineStyle><color>%s</color><width>%d</width></LineStyle></Style>\n",
          id, abgr, abgr, feature.kind == Feature::kTravel ? 1 : 3);
    }
    return id;
  }

  std::map<int, std::string> folders_;
  std::map<std::string, std::string> styles_;
};

}  // namespace

absl::StatusOr<std::string> WriteKml(const Plan& plan, Part part, const Context& context) {
  ASSIGN_OR_RETURN(const Excerpt excerpt, ExcerptOf(plan, part));
  RETURN_IF_ERROR(RequireGeographic(*plan.network, "KML"));
  Document document;
  RETURN_IF_ERROR(VisitFeatures(plan, part, excerpt, /*regions_under_tours=*/false, context,
                                [&](const Feature& feature) { document.Add(feature); }));
  return std::move(document).Finish(CreditOf(*plan.network));
}

}  // namespace linecover

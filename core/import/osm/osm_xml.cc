// OpenStreetMap XML, also with what JOSM and Overpass add to it, which libosmium drops or refuses.

#include "absl/strings/numbers.h"
#include "core/import/osm/extract.h"
#include "core/import/shared/text.h"
#include "core/import/shared/xml.h"

namespace linecover {
namespace {

class OsmXmlHandler : public XmlHandler {
 public:
  OsmXmlHandler(const Reading& reading, OsmExtract& extract)
      : reading_(reading), extract_(extract) {}

  absl::Status Start(absl::string_view name, const char** attributes, int64_t /*line*/) override {
    attributes_ = attributes;
    if (++depth_ == 1 && name == "osmChange")
      return Invalid("this is a history or change file; load a plain extract");
    if (depth_ == 2 && IsAmong(name, {"node", "way", "relation"})) return StartObject();
    if (depth_ != 3) return absl::OkStatus();
    if (name == "tag") {
      tags_.Add(std::string(Attribute("k")), std::string(Attribute("v")));
    } else if (name == "nd") {
      OsmWayNode& node = nodes_.emplace_back();
      ASSIGN_OR_RETURN(node.id, Integer("ref"));
      ASSIGN_OR_RETURN(node.location, Location());
    } else if (name == "member") {
      ASSIGN_OR_RETURN(const std::optional<int64_t> id, Integer("ref"));
      const absl::string_view type = Attribute("type");
      members_.push_back(
          {type.empty() ? '?' : type[0], id.value_or(0), std::string(Attribute("role"))});
    }
    return absl::OkStatus();
  }

  absl::Status End(absl::string_view name, absl::string_view text) override {
    if (depth_-- != 2) return absl::OkStatus();
    if (name == "remark") WarnOfRemark(text, reading_);
    if (std::exchange(deleted_, false)) {
      ++extract_.deleted_count;
    } else if (name == "node") {
      extract_.AddNode(id_, location_, tags_);
    } else if (name == "way") {
      extract_.AddWay(id_, nodes_, tags_);
    } else if (name == "relation") {
      extract_.AddRelation(members_, tags_);
    }
    tags_.Clear();
    nodes_.clear();
    members_.clear();
    return extract_.CheckSize();
  }

 private:
  absl::string_view Attribute(absl::string_view name) const {
    return FindAttribute(attributes_, name);
  }

  absl::StatusOr<std::optional<int64_t>> Integer(const char* name) const {
    int64_t value = 0;
    if (Attribute(name).empty()) return std::optional<int64_t>();
    if (absl::SimpleAtoi(Attribute(name), &value)) return std::optional(value);
    return Invalid(name, " is ", Quote(Attribute(name)), ", which is not a whole number");
  }

  absl::StatusOr<std::optional<OsmLocation>> Location() const {
    if (Attribute("lon").empty() || Attribute("lat").empty()) return std::optional<OsmLocation>();
    const std::optional<double> lon = ParseNumber(Attribute("lon"));
    const std::optional<double> lat = ParseNumber(Attribute("lat"));
    if (lon && lat) return OsmLocation::At(*lon, *lat);
    return Invalid(Quote(Attribute(lon ? "lat" : "lon")), " is not a coordinate");
  }

  absl::Status StartObject() {
    ASSIGN_OR_RETURN(const std::optional<int64_t> id, Integer("id"));
    ASSIGN_OR_RETURN(location_, Location());
    id_ = id.value_or(0);
    deleted_ = Attribute("action") == "delete" || Attribute("visible") == "false";
    return absl::OkStatus();
  }

  const Reading& reading_;
  OsmExtract& extract_;
  int depth_ = 0;
  const char** attributes_ = nullptr;  // Of the element that is starting.
  // Of the object that is open.
  int64_t id_ = 0;
  bool deleted_ = false;
  std::optional<OsmLocation> location_;
  TagList tags_;
  std::vector<OsmWayNode> nodes_;
  std::vector<OsmMember> members_;
};

}  // namespace

absl::Status GatherXml(const Reading& reading, OsmExtract& extract) {
  ASSIGN_OR_RETURN(const std::string text, DecodeXml(reading));
  OsmXmlHandler handler(reading, extract);
  return At("the OpenStreetMap data is damaged", ParseXml(text, handler, reading.context));
}

}  // namespace linecover

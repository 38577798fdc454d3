#include "clients/cli/flags/fields.h"

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "clients/cli/errors.h"
#include "clients/cli/files.h"
#include "clients/cli/flags/import_flags.h"
#include "clients/cli/flags/keyed_values.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/print/text.h"
#include "core/base/status_macros.h"

namespace linecover::cli {
namespace {

using google::protobuf::EnumDescriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using google::protobuf::Reflection;

absl::StatusOr<double> ParseReal(const std::string& field_name, const std::string& text) {
  if (field_name.ends_with("_m")) return ParseLength(text);
  if (field_name == "max_wait_s" && text == "inf") return std::numeric_limits<double>::infinity();
  if (field_name == "weight_t") {
    if (!text.ends_with("kg"))
      return ParseNumber(text.substr(0, text.size() - (text.ends_with('t') ? 1 : 0)));
    ASSIGN_OR_RETURN(const double kilograms, ParseNumber(text.substr(0, text.size() - 2)));
    return kilograms / 1000;
  }
  if (field_name.ends_with("_s")) return ParseDuration(text);
  if (field_name.ends_with("_fraction") || field_name == "charge") return ParseFraction(text);
  return ParseNumber(text);
}

absl::StatusOr<int> ParseEnum(const EnumDescriptor& type, const std::string& text) {
  const size_t prefix_size = type.value(0)->name().rfind('_') + 1;  // Of PREFIX_UNSPECIFIED.
  std::vector<std::string> names;
  for (int i = 1; i < type.value_count(); ++i) {
    std::string name = absl::AsciiStrToLower(type.value(i)->name().substr(prefix_size));
    std::ranges::replace(name, '_', '-');
    if (name == text) return type.value(i)->number();
    names.push_back(name);
  }
  return NotA(text, "one of " + absl::StrJoin(names, ", "));
}

template <typename Integer>
absl::Status SetInteger(Message& message, const FieldDescriptor& field, const std::string& text,
                        void (Reflection::*set)(Message*, const FieldDescriptor*, Integer) const) {
  Integer value = 0;
  if (!absl::SimpleAtoi(text, &value)) return NotA(text, "a whole number in range");
  (message.GetReflection()->*set)(&message, &field, value);
  return absl::OkStatus();
}

absl::Status SetMessage(Message& message, const FieldDescriptor& field, const std::string& text) {
  const auto slot = [&] {
    return field.is_repeated() ? message.GetReflection()->AddMessage(&message, &field)
                               : message.GetReflection()->MutableMessage(&message, &field);
  };
  if (field.message_type() == v1::Place::descriptor()) {
    if (!IsUtf8(text)) return NotA(text, "UTF-8 text");
    slot()->CopyFrom(ParsePlace(text));
    return absl::OkStatus();
  }
  if (field.message_type() == v1::Wind::descriptor()) {
    const size_t at = text.find('@');
    if (at == std::string::npos) return NotA(text, "M/S@DEGREES, such as 2@225");
    Message& wind = *slot();
    RETURN_IF_ERROR(SetField(wind, "speed_mps", text.substr(0, at)));
    return SetField(wind, "from_degrees", text.substr(at + 1));
  }
  if (field.message_type() == v1::Clearance::descriptor()) {
    const size_t dash = text.find('-', 1);
    if (dash == std::string::npos) return NotA(text, "LOW-HIGH, such as 40m-120m");
    Message& clearance = *slot();
    RETURN_IF_ERROR(SetField(clearance, "lowest_m", text.substr(0, dash)));
    return SetField(clearance, "highest_m", text.substr(dash + 1));
  }
  if (field.message_type() == v1::Break::descriptor()) {
    const size_t at = text.find('@');
    const size_t dash = text.find('-', at);
    if (dash == std::string::npos) return NotA(text, "LENGTH@EARLIEST-LATEST, such as 30m@3h-5h");
    Message& pause = *slot();
    RETURN_IF_ERROR(SetField(pause, "length_s", text.substr(0, at)));
    RETURN_IF_ERROR(SetField(pause, "earliest_s", text.substr(at + 1, dash - at - 1)));
    return SetField(pause, "latest_s", text.substr(dash + 1));
  }
  if (field.message_type() == v1::VehicleSize::descriptor()) {
    constexpr ValueKey kKeys[] = {{"height", "height_m"},
                                  {"width", "width_m"},
                                  {"length", "length_m"},
                                  {"weight", "weight_t"}};
    return SetKeyedValues(*slot(), kKeys, text);
  }
  ASSIGN_OR_RETURN(const v1::VectorFile file, ReadVectorFile(text));
  const std::string& content = file.files(0).content();
  // Polygons need no GDAL on the server, and servers that know no files take them too.
  if (field.name() == "area_files" && !absl::StrContains(content, "\"crs\"")) {
    if (const absl::StatusOr<std::vector<v1::Polygon>> polygons = ParsePolygons(content);
        polygons.ok()) {
      auto& selection = static_cast<v1::Selection&>(message);
      selection.mutable_polygons()->Add(polygons->begin(), polygons->end());
      return absl::OkStatus();
    }
  }
  slot()->CopyFrom(file);
  return absl::OkStatus();
}

absl::Status Set(Message& message, const FieldDescriptor& field, const std::string& text) {
  const Reflection& reflection = *message.GetReflection();
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_INT32:
      return SetInteger(message, field, text, &Reflection::SetInt32);
    case FieldDescriptor::CPPTYPE_INT64:
      return SetInteger(message, field, text, &Reflection::SetInt64);
    case FieldDescriptor::CPPTYPE_UINT64:
      return SetInteger(message, field, text, &Reflection::SetUInt64);
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return SetMessage(message, field, text);
    case FieldDescriptor::CPPTYPE_DOUBLE: {
      ASSIGN_OR_RETURN(const double value, ParseReal(field.name(), text));
      reflection.SetDouble(&message, &field, value);
      return absl::OkStatus();
    }
    case FieldDescriptor::CPPTYPE_BOOL: {
      bool value = false;
      if (!absl::SimpleAtob(text, &value)) return NotA(text, "yes or no");
      reflection.SetBool(&message, &field, value);
      return absl::OkStatus();
    }
    case FieldDescriptor::CPPTYPE_ENUM: {
      ASSIGN_OR_RETURN(const int value, ParseEnum(*field.enum_type(), text));
      reflection.SetEnumValue(&message, &field, value);
      return absl::OkStatus();
    }
    case FieldDescriptor::CPPTYPE_STRING: {
      if (!field.is_repeated()) {
        if (!IsUtf8(text)) return NotA(text, "UTF-8 text");
        reflection.SetString(&message, &field, text);
        return absl::OkStatus();
      }
      ASSIGN_OR_RETURN(const std::vector<std::string> items, ParseList(text));
      for (const std::string& item : items) {
        if (!IsUtf8(item)) return NotA(item, "UTF-8 text");
        reflection.AddString(&message, &field, item);
      }
      return absl::OkStatus();
    }
    default:
      break;
  }
  return absl::InternalError("no way to read " + field.full_name());
}

}  // namespace

absl::Status AddPlaces(Message& message, const std::string& path, const std::string& files_path,
                       const std::string& text) {
  const bool listed = text.starts_with('@');
  const std::string name = text.substr(listed ? 1 : 0);
  std::error_code ignored;
  const auto exists = [&](const std::string& file) {
    return std::filesystem::exists(file, ignored);
  };
  const std::string file = exists(name) ? name : name.substr(0, name.rfind(':'));
  const std::string extension =
      absl::AsciiStrToLower(std::filesystem::path(file).extension().string());
  // A vertex's id may start with @ too.
  if (!exists(file)) return SetField(message, path, text);
  const auto set_file = [&] {
    return files_path.empty() ? NotA(text, "a place, or a file with a place on each line")
                              : SetField(message, files_path, name);
  };
  if (absl::StrContains(" .geojson .json .shp .gpkg .fgb .gdb .kml .kmz .gpx .dxf .zip ",
                        " " + extension + " "))
    return set_file();
  if (!listed && extension != ".csv") return SetField(message, path, text);
  ASSIGN_OR_RETURN(const std::vector<std::string> lines, ParseList("@" + file));
  if (lines.empty()) return NotA(text, "a file with any places");
  if (lines[0].find_first_of(",;\t") != std::string::npos && !ParsePlace(lines[0]).has_point() &&
      !lines[0].starts_with("vertex:"))
    return set_file();
  for (const std::string& line : lines) RETURN_IF_ERROR(SetField(message, path, line));
  return absl::OkStatus();
}

absl::Status SetField(Message& message, const std::string& path, const std::string& text) {
  const size_t dot = path.find('.');
  const FieldDescriptor* field = message.GetDescriptor()->FindFieldByName(path.substr(0, dot));
  if (field == nullptr) return absl::InternalError("no field " + path);
  if (dot == std::string::npos) return Set(message, *field, text);
  return SetField(*message.GetReflection()->MutableMessage(&message, field), path.substr(dot + 1),
                  text);
}

}  // namespace linecover::cli

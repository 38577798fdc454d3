#include "core/import/shared/json.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/import/limits.h"
#include "core/import/shared/encoding.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

// Ends the parse, which its callback has no other way to do.
struct ParseStopped {
  absl::Status status;
};

// Without the library's own number for it.
std::string CauseOf(const nlohmann::json::exception& error) {
  const absl::string_view what = error.what();
  return Printable(Trim(what.substr(what.find(']') + 1)), 300);
}

}  // namespace

absl::Status CheckJsonNesting(absl::string_view text) {
  int depth = 0;
  bool quoted = false;
  for (size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '\\') ++i;
    if (c == '"') quoted = !quoted;
    if (quoted) continue;
    if (c == ']' || c == '}') depth = std::max(depth - 1, 0);
    if ((c == '[' || c == '{') && ++depth > kMaxNesting) {
      return Invalid("at byte ", i, ", the JSON is nested over ", kMaxNesting, " deep");
    }
  }
  return absl::OkStatus();
}

absl::Status CatchJsonErrors(absl::FunctionRef<absl::Status()> read) try {
  return read();
} catch (const nlohmann::json::exception& error) {
  return Invalid(CauseOf(error));
}

std::string TextOfJson(const nlohmann::json& value) {
  if (value.is_null()) return "";
  return value.is_string() ? value.get<std::string>() : value.dump();
}

absl::StatusOr<std::string> DecodeJson(const Reading& reading) {
  ASSIGN_OR_RETURN(std::string text, DecodeText(reading.file, reading));
  RETURN_IF_ERROR(CheckJsonNesting(text));
  return text;
}

absl::StatusOr<nlohmann::json> ParseJsonTree(const Reading& reading) {
  if (reading.file.bytes.size() > kMaxJsonTreeBytes)
    return Invalid("it is over the limit of ", kMaxJsonTreeBytes >> 20, " MiB for its format");
  ASSIGN_OR_RETURN(const std::string text, DecodeJson(reading));
  try {
    return nlohmann::json::parse(Std(Trim(text)));
  } catch (const nlohmann::json::exception& error) {
    return Invalid("the JSON is damaged: ", CauseOf(error));
  }
}

absl::Status ForEachJsonItem(const Reading& reading, const char* list,
                             absl::FunctionRef<absl::Status(const nlohmann::json&)> take,
                             nlohmann::json& rest) {
  using Json = nlohmann::json;
  ASSIGN_OR_RETURN(const std::string text, DecodeJson(reading));
  bool in_list = false;
  size_t count = 0;
  const auto hand_over = [&](const Json& item) -> absl::Status {
    RETURN_IF_ERROR(reading.Poll(count));
    return CatchJsonErrors([&] { return take(item); });
  };
  const auto on_event = [&](int depth, Json::parse_event_t event, Json& parsed) {
    if (depth == 1 && event == Json::parse_event_t::key) in_list = parsed == list;
    // Nothing below the top level is kept but the item in hand.
    if (depth == 0 || event == Json::parse_event_t::key) return true;
    if (!in_list) return event == Json::parse_event_t::value && depth == 1;
    if (depth != 2 || event != Json::parse_event_t::object_end)
      return depth != 2 || event == Json::parse_event_t::object_start;
    if (const absl::Status status = hand_over(parsed); !status.ok()) {
      throw ParseStopped{At(absl::StrCat(list, "[", count, "]"), status)};
    }
    ++count;
    return false;
  };
  try {
    rest = Json::parse(Std(Trim(text)), on_event);
  } catch (const ParseStopped& stopped) {
    return stopped.status;
  } catch (const Json::exception& error) {
    return Invalid("the JSON is damaged: ", CauseOf(error));
  }
  return absl::OkStatus();
}

}  // namespace linecover

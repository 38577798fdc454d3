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

absl::StatusOr<std::string> DecodeJson(const Reading& reading) {
  ASSIGN_OR_RETURN(std::string text, DecodeText(reading.file, reading));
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
  return text;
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
    try {
      return take(item);
    } catch (const Json::exception& error) {
      return Invalid(CauseOf(error));
    }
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

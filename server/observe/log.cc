#include "server/observe/log.h"

#include <google/protobuf/stubs/logging.h>
#include <grpc/support/log.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <array>
#include <nlohmann/json.hpp>

#include "server/convert/clean_text.h"

namespace linecover {

absl::Status StartLog(const std::string& level) {
  const spdlog::level::level_enum least = spdlog::level::from_str(level);
  if (least == spdlog::level::off && level != "off") {
    return absl::InvalidArgumentError("--log-level must be debug, info, warning, error or off");
  }
  spdlog::set_default_logger(spdlog::stderr_logger_mt("linecoverd"));
  spdlog::set_pattern(R"({"time":"%Y-%m-%dT%H:%M:%S.%eZ","level":"%l",%v)",
                      spdlog::pattern_time_type::utc);
  spdlog::set_level(least);
  // What these two call errors are mostly a caller's, such as a failed handshake.
  gpr_set_log_function([](gpr_log_func_args* entry) {
    Log(entry->severity == GPR_LOG_SEVERITY_ERROR ? Level::kWarning : Level::kDebug, entry->message,
        {{"source", "grpc"}});
  });
  google::protobuf::SetLogHandler(
      [](google::protobuf::LogLevel, const char*, int, const std::string& message) {
        Log(Level::kWarning, message, {{"source", "protobuf"}});
      });
  return absl::OkStatus();
}

void Log(Level level, const std::string& message, const LogFields& fields) {
  constexpr std::array kLevels = {spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                                  spdlog::level::err};
  const spdlog::level::level_enum severity = kLevels[static_cast<size_t>(level)];
  if (!spdlog::should_log(severity)) return;
  nlohmann::ordered_json line = {{"message", CleanText(message)}};
  for (const auto& [name, value] : fields) {
    if (const double* number = std::get_if<double>(&value)) {
      line[name] = *number;
    } else if (const auto& text = std::get<std::string>(value); !text.empty()) {
      line[name] = CleanText(text);
    }
  }
  // The pattern has opened the object.
  const std::string json =
      line.dump(-1, ' ', /*ensure_ascii=*/true, nlohmann::json::error_handler_t::replace);
  spdlog::log(severity, "{}", json.substr(1));
}

}  // namespace linecover

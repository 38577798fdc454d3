#include "clients/cli/print/console.h"

#include <iostream>
#include <vector>

#include "clients/cli/flags/request_flags.h"
#include "clients/cli/print/json.h"
#include "clients/cli/print/text.h"
#include "clients/cpp/errors.h"

namespace linecover::cli {
namespace {

ExitCode ExitCodeOf(const absl::Status& error) {
  if (error.GetPayload(kUsagePayload)) return kWrongCommandLine;
  if (absl::IsUnauthenticated(error) || absl::IsPermissionDenied(error)) return kNotAllowed;
  return IsTransient(error) || absl::IsDeadlineExceeded(error) ? kNoServer : kFailed;
}

std::string ErrorJson(const absl::Status& error) {
  std::vector<std::string> faults;
  for (const v1::Fault& fault : FieldFaults(error)) faults.push_back(ToJson(fault));
  return JsonObject({{"error", JsonObject({{"code", JsonString(StatusCodeToString(error.code()))},
                                           {"message", JsonString(std::string(error.message()))},
                                           {"faults", JsonArray(faults)},
                                           {"request_id", JsonString(RequestId(error))}})}});
}

}  // namespace

void Console::Say(const std::string& lines) {
  if (!json_) status_.Print(std::cout, lines);
}

void Console::SayJson(const std::string& document) {
  if (json_ && !json_said_) status_.Print(std::cout, document + "\n");
  json_said_ = true;
}

void Console::Alert(const std::string& lines) {
  status_.Print(json_ ? std::cerr : std::cout, lines);
}

void Console::Warn(const std::string& lines) { status_.Print(std::cerr, lines); }

ExitCode Console::Conclude(absl::Status outcome) {
  status_.Hide();
  if (outcome.ok() && !std::cout) outcome = absl::DataLossError("cannot write the output");
  if (outcome.ok()) return kSuccess;
  SayJson(ErrorJson(outcome));
  const ExitCode code = ExitCodeOf(outcome);
  std::string message = WithFlagNames(std::string(outcome.message()));
  if (absl::IsUnauthenticated(outcome))
    message += "\ngive a token with --token-file or $LINECOVER_TOKEN";
  const bool servers_fault = absl::IsInternal(outcome) || absl::IsDataLoss(outcome);
  if (const std::string id = RequestId(outcome); servers_fault && !id.empty()) {
    message += "\nthe server's log has this call as " + id;
  }
  Warn(ErrorLines(message));
  return code;
}

}  // namespace linecover::cli

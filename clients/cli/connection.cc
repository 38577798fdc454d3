#include "clients/cli/connection.h"

#include <filesystem>
#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "clients/cli/files.h"
#include "clients/cli/json.h"
#include "clients/cli/summary.h"
#include "clients/cli/values.h"
#include "core/base/status_macros.h"

namespace linecover::cli {
namespace {

bool IsGraphId(const std::string& subject) {
  std::error_code ignored;
  return subject.starts_with("g-") && subject.size() > 2 &&
         subject.find_first_not_of("0123456789abcdef", 2) == std::string::npos &&
         !std::filesystem::exists(subject, ignored);
}

}  // namespace

absl::Status Connection::Open() {
  if (settings_.server.empty()) {
    return absl::InvalidArgumentError("this needs --server: only a running server keeps results");
  }
  if (settings_.threads != 0) {
    return absl::InvalidArgumentError("--threads is for a private server, not with --server");
  }
  RETURN_IF_ERROR(CheckOutputs());
  client_ = std::make_unique<Client>(settings_.server);
  return absl::OkStatus();
}

absl::StatusOr<v1::UploadGraphResponse> Connection::OpenWithMap() {
  ASSIGN_OR_RETURN(v1::UploadGraphResponse loaded, FindOrUploadMap());
  Say(Row("Map", Describe(loaded.graph())));
  for (const std::string& note : loaded.report().notes()) Say(Row("", Printable(note)));
  if (private_server_ == nullptr) Say(Row("Graph id", Printable(loaded.graph().id())));
  for (const std::string& warning : loaded.report().warnings()) {
    std::cerr << "warning: " << Printable(warning) << "\n";
  }
  RETURN_IF_ERROR(CheckOutputsFit(settings_.outputs, loaded.graph().frame()));
  return loaded;
}

void Connection::Say(const std::string& text) const {
  if (!settings_.json) std::cout << text << std::flush;
}

void Connection::SayJson(const google::protobuf::Message& message) const {
  if (settings_.json) std::cout << ToJson(message) << std::flush;
}

absl::Status Connection::Deliver(const v1::Plan& plan) {
  Say(Summarise(plan));
  if (private_server_ == nullptr) Say(Row("Plan id", Printable(plan.id())));
  SayJson(plan);
  std::cerr << SkippedWarning(plan);
  return ExportPlan(plan.id());
}

absl::Status Connection::ExportPlan(const std::string& plan_id) {
  v1::ExportPlanRequest request = settings_.outputs.part;
  request.set_plan_id(plan_id);
  return WriteOutputs(request);
}

absl::Status Connection::ExportGraph(const std::string& graph_id) {
  v1::ExportGraphRequest request;
  request.set_graph_id(graph_id);
  return WriteOutputs(request);
}

absl::Status Connection::CheckOutputs() const {
  RETURN_IF_ERROR(CheckOutputFlags(settings_.outputs));
  for (const Output& output : settings_.outputs.files) {
    RETURN_IF_ERROR(CheckWritable(output.path));
    std::error_code ignored;
    if (std::filesystem::equivalent(output.path, settings_.subject, ignored)) {
      return absl::InvalidArgumentError(
          absl::StrCat("cannot write ", output.path, ": it is the map that is being read"));
    }
  }
  return absl::OkStatus();
}

absl::Status Connection::OpenPrivate() {
  RETURN_IF_ERROR(CheckOutputs());
  ASSIGN_OR_RETURN(private_server_, PrivateServer::Start(settings_.threads));
  client_ = std::make_unique<Client>(private_server_->address());
  RETURN_IF_ERROR(client_->Connect(/*timeout_s=*/60));
  private_server_->Unlink();
  return absl::OkStatus();
}

absl::StatusOr<v1::UploadGraphResponse> Connection::FindOrUploadMap() {
  const std::string& subject = settings_.subject;
  if (IsGraphId(subject)) {
    if (settings_.import_given) {
      return absl::InvalidArgumentError("flags for reading a map do not apply to a loaded graph");
    }
    RETURN_IF_ERROR(Open());
    v1::GetGraphRequest request;
    request.set_graph_id(subject);
    ASSIGN_OR_RETURN(const v1::GetGraphResponse found, client_->Call(request));
    v1::UploadGraphResponse loaded;
    *loaded.mutable_graph() = found.graph();
    return loaded;
  }
  ASSIGN_OR_RETURN(const std::vector<v1::File> files, ReadMapFiles(subject, settings_.import));
  RETURN_IF_ERROR(settings_.server.empty() ? OpenPrivate() : Open());
  return client_->Upload(files, settings_.import.options);
}

template <typename ExportRequest>
absl::Status Connection::WriteOutputs(ExportRequest request) {
  // One that fails does not cost the others.
  absl::Status first_error;
  for (const Output& output : settings_.outputs.files) {
    request.set_format(output.format);
    request.set_gzip(output.gzip);
    ExportRequest own = request;
    if constexpr (requires { own.clear_tiles(); }) {
      if (output.format != v1::EXPORT_FORMAT_HTML) own.clear_tiles();
    }
    const absl::StatusOr<std::string> bytes = client_->Call(own);
    const absl::Status status = bytes.ok() ? WriteFile(output.path, *bytes)
                                           : At("cannot write " + output.path, bytes.status());
    if (status.ok()) Say(Row("Wrote", Printable(output.path)));
    first_error.Update(status);
  }
  return first_error;
}

}  // namespace linecover::cli

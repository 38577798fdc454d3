#include "clients/cli/connection/connection.h"

#include <filesystem>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "clients/cli/files.h"
#include "clients/cli/print/summary.h"
#include "clients/cli/print/text.h"
#include "core/base/status_macros.h"

namespace linecover::cli {
namespace {

// A file comes before a graph of the same name. A private server has no graphs, but an id given
// for one deserves a better answer than that there is no such file.
bool NamesGraph(const Settings& settings) {
  const std::string& subject = settings.subject;
  std::error_code ignored;
  const std::filesystem::file_status file = std::filesystem::status(subject, ignored);
  if (exists(file) && (!is_directory(file) || IsGeodatabase(subject))) return false;
  if (!settings.server.address.empty()) {
    return subject.find('/') == std::string::npos && IsUtf8(subject);
  }
  return subject.starts_with("g-") && subject.size() > 2 &&
         subject.find_first_not_of("0123456789abcdef", 2) == std::string::npos;
}

absl::Status CannotWrite(const std::string& path, const absl::Status& error) {
  return At("cannot write " + path, Reworded(error, WithFlagNames(std::string(error.message()))));
}

}  // namespace

absl::Status Connection::Open() {
  if (settings_.server.address.empty()) {
    return UsageError("this needs --server: only a running server keeps results");
  }
  ASSIGN_OR_RETURN(ClientOptions options, CheckSettings());
  return Connect(std::move(options));
}

absl::StatusOr<v1::UploadGraphResponse> Connection::OpenWithMap() {
  console_.status().Show("Reading the map");
  ASSIGN_OR_RETURN(v1::UploadGraphResponse loaded,
                   NamesGraph(settings_) ? FindGraph() : UploadMap());
  console_.status().Hide();
  const std::string name = std::filesystem::path(settings_.subject).filename();
  if (IsUtf8(name) && name != loaded.graph().id()) map_name_ = name;
  console_.Say(Row("Map", Describe(loaded.graph())));
  for (const std::string& note : loaded.report().notes()) console_.Say(Row("", Printable(note)));
  if (!is_private()) console_.Say(Row("Graph id", Printable(loaded.graph().id())));
  for (const std::string& warning : loaded.report().warnings()) {
    console_.Warn("warning: " + Printable(warning) + "\n");
  }
  RETURN_IF_ERROR(CheckOutputsFit(settings_.outputs, loaded.graph().frame()));
  return loaded;
}

absl::StatusOr<v1::Plan> Connection::Search(const v1::PlanMissionRequest& request,
                                            const std::string& activity) {
  if (!interrupt_) {
    interrupt_.emplace([&console = console_] {
      console.Warn("Finishing with the best plan so far. Ctrl-C again aborts.\n");
    });
  }
  console_.status().Show(activity);
  const auto show = [this](const v1::Progress& progress) {
    console_.status().SetDetail(Describe(progress) + (interrupted() ? "" : "; Ctrl-C keeps it"));
  };
  absl::StatusOr<v1::Plan> plan = client_->StreamMission(
      settings_.plans.Tagged(WithRequestOf<v1::StreamMissionRequest>(request)),
      {.on_progress = show, .finish = interrupt_->token()});
  console_.status().Hide();
  return plan;
}

absl::Status Connection::ExportPlan(const std::string& plan_id) {
  return WriteOutputs([&](const Output& output) {
    v1::ExportPlanRequest request = RequestFor(output, settings_.outputs);
    request.set_plan_id(plan_id);
    if (output.format == v1::EXPORT_FORMAT_HTML && request.map_name().empty())
      request.set_map_name(map_name_);
    return client_->ExportPlan(request, {.on_warning = [&](const std::string& warning) {
                                 console_.status().Hide();
                                 console_.Warn(absl::StrCat("warning: ", Printable(output.path),
                                                            ": ", Printable(warning), "\n"));
                               }});
  });
}

absl::Status Connection::ExportGraph(const std::string& graph_id) {
  return WriteOutputs([&](const Output& output) {
    v1::ExportGraphRequest request;
    request.set_graph_id(graph_id);
    request.set_format(output.format);
    request.set_gzip(output.gzip);
    return client_->ExportGraph(request);
  });
}

absl::Status Connection::Explain(const absl::Status& outcome) const {
  if (!IsTransient(outcome)) return outcome;
  if (is_private()) {
    const std::string fate = private_server_->Fate();
    return fate.empty() ? outcome : absl::InternalError("the private linecoverd " + fate);
  }
  // How gRPC words a connection that was taken, then closed before any call.
  if (!absl::StrContains(outcome.message(), "last error: UNAVAILABLE")) return outcome;
  return Reworded(
      outcome, absl::StrCat(outcome.message(), "\nthe server may want ",
                            settings_.server.tls_given ? "a --tls-cert that it trusts" : "--tls"));
}

absl::StatusOr<ClientOptions> Connection::CheckSettings() const {
  RETURN_IF_ERROR(CheckOutputFlags(settings_.outputs));
  for (const Output& output : settings_.outputs.files) {
    RETURN_IF_ERROR(CheckWritable(output.path));
    std::error_code ignored;
    if (std::filesystem::equivalent(output.path, settings_.subject, ignored)) {
      return absl::InvalidArgumentError(
          absl::StrCat("cannot write ", output.path, ": it is the map that is being read"));
    }
  }
  return ClientOptionsOf(settings_.server);
}

absl::Status Connection::Connect(ClientOptions options) {
  if (options.address.empty()) {
    ASSIGN_OR_RETURN(private_server_, PrivateServer::Start(settings_.server.threads));
    options.address = private_server_->address();
  }
  // A cause is told once, however many tries it lasts.
  options.on_retry = [this, told = std::string()](const absl::Status& cause,
                                                  absl::Duration) mutable {
    if (is_private() || std::exchange(told, std::string(cause.message())) == cause.message())
      return;
    console_.Warn("warning: trying again: " + Printable(told) + "\n");
  };
  ASSIGN_OR_RETURN(client_, Client::Create(std::move(options)));
  return CheckFileOptions();
}

absl::Status Connection::CheckFileOptions() {
  for (const Output& output : settings_.outputs.files) {
    v1::ExportPlanRequest request = RequestFor(output, settings_.outputs);
    // A server that knows none of these knows no `validate_only` either.
    if (!request.has_orders() && !request.one_track() && !request.has_max_points() &&
        request.map_name().empty())
      continue;
    request.set_validate_only(true);
    RETURN_IF_ERROR(client_->ExportPlan(request).status());
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::UploadGraphResponse> Connection::FindGraph() {
  const std::string no_file = "there is no file " + settings_.subject;
  if (settings_.import_given) {
    return absl::InvalidArgumentError(
        no_file + ", and flags for reading a map do not apply to a loaded graph");
  }
  RETURN_IF_ERROR(Open());
  v1::GetGraphRequest request;
  request.set_graph_id(settings_.subject);
  const absl::StatusOr<v1::Graph> graph = client_->GetGraph(request);
  if (absl::IsNotFound(graph.status()) || absl::IsInvalidArgument(graph.status())) {
    return absl::NotFoundError(no_file + ", and the server has no graph of that id or name");
  }
  v1::UploadGraphResponse loaded;
  ASSIGN_OR_RETURN(*loaded.mutable_graph(), graph);
  return loaded;
}

absl::StatusOr<v1::UploadGraphResponse> Connection::UploadMap() {
  ASSIGN_OR_RETURN(ClientOptions options, CheckSettings());
  ASSIGN_OR_RETURN(std::vector<v1::File> files, ReadMapFiles(settings_.subject, settings_.import));
  v1::ImportOptions reading = settings_.import.options;
  RETURN_IF_ERROR(AddFlightFiles(settings_.import, files, reading));
  RETURN_IF_ERROR(Connect(std::move(options)));
  return client_->UploadGraph(files, reading);
}

absl::Status Connection::WriteOutputs(
    const std::function<absl::StatusOr<std::string>(const Output&)>& fetch) {
  absl::Status first_error;
  for (const Output& output : settings_.outputs.files) {
    console_.status().Show("Writing");
    const absl::StatusOr<std::string> bytes = fetch(output);
    const absl::Status status =
        bytes.ok() ? SaveExport(output.path, *bytes) : CannotWrite(output.path, bytes.status());
    console_.status().Hide();
    if (status.ok()) console_.Say(Row("Wrote", Printable(output.path)));
    first_error.Update(status);
  }
  return first_error;
}

}  // namespace linecover::cli

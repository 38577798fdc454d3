#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/convert/clean_text.h"
#include "server/convert/graph_conversion.h"
#include "server/convert/graph_patch.h"
#include "server/convert/import_conversion.h"
#include "server/handlers/handlers.h"
#include "server/handlers/paging.h"
#include "server/store/disk.h"
#include "server/store/ids.h"

namespace linecover {
namespace {

constexpr size_t kMaxFiles = 64;
constexpr size_t kMaxFileNameBytes = 1024;
constexpr size_t kMaxOptionsBytes = 65'536;

Fault TooManyFiles(const char* field) {
  return {field, absl::StrCat("a map can have at most ", kMaxFiles, " files")};
}

// Replies could not carry such a name.
absl::Status CheckNamesAreText(const Network& network) {
  const auto refuse = [](const char* what, const std::string& name) {
    return absl::InvalidArgumentError(
        absl::StrCat(what, " \"", CleanText(name), "\" is not valid UTF-8"));
  };
  for (VertexId id = 0; id < network.vertex_count(); ++id) {
    if (!IsUtf8(network.vertex_name(id))) return refuse("vertex id", network.vertex_name(id));
  }
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    if (!IsUtf8(network.edge_name(id))) return refuse("edge id", network.edge_name(id));
  }
  return absl::OkStatus();
}

absl::StatusOr<Imported> ReadMap(const std::vector<InputFile>& files, const ImportOptions& options,
                                 const Context& context) {
  ASSIGN_OR_RETURN(Imported imported, ImportNetwork(files, options, context));
  RETURN_IF_ERROR(CheckNamesAreText(imported.network));
  return imported;
}

template <typename Response>
absl::StatusOr<Response> Keep(Network network, const ImportReport& report, const Call& call) {
  RETURN_IF_ERROR(call.context.Check());
  Response response;
  ASSIGN_OR_RETURN(*response.mutable_graph(), call.store.PutGraph(std::move(network)));
  RETURN_IF_ERROR(call.store.AddNames(*response.mutable_graph()));
  *response.mutable_report() = ToProto(report);
  return response;
}

template <typename Response>
absl::StatusOr<Response> Import(const std::vector<InputFile>& files, const v1::ImportOptions& asked,
                                std::vector<Fault> faults, const Call& call) {
  const ImportOptions options = FromProto(asked, faults);
  RETURN_IF_ERROR(ToStatus(faults));
  ASSIGN_OR_RETURN(Imported imported, ReadMap(files, options, call.context));
  return Keep<Response>(std::move(imported.network), imported.report, call);
}

}  // namespace

absl::Status Upload::Add(const v1::UploadGraphRequest& chunk, size_t max_bytes) {
  if (chunk.options().ByteSizeLong() > kMaxOptionsBytes) {
    return ToStatus({{"options", absl::StrCat("have over ", kMaxOptionsBytes, " bytes")}});
  }
  if (chunk_count++ == 0) {
    options = chunk.options();
  } else if (chunk.has_options()) {
    return ToStatus({{"options", "may be set only in the first chunk"}});
  }
  if (chunk.file_name().size() > kMaxFileNameBytes) {
    return ToStatus({{"file_name", absl::StrCat("has over ", kMaxFileNameBytes, " bytes")}});
  }
  if (chunk.has_file_name() || (files.empty() && !chunk.content().empty())) {
    if (files.size() == kMaxFiles) return ToStatus({TooManyFiles("file_name")});
    files.push_back({chunk.file_name(), ""});
  }
  bytes += chunk.content().size();
  if (bytes > max_bytes) {
    return absl::ResourceExhaustedError(
        absl::StrCat("the upload is over this server's limit of ", max_bytes >> 20, " MiB"));
  }
  if (!files.empty()) files.back().bytes += chunk.content();
  return absl::OkStatus();
}

absl::StatusOr<v1::LoadGraphResponse> Handle(const v1::LoadGraphRequest& request,
                                             const Call& call) {
  std::vector<Fault> faults;
  if (request.files().empty()) {
    if (request.edges().empty()) faults.push_back({"edges", "either edges or files are required"});
    if (request.options().ByteSizeLong() > 0) faults.push_back({"options", "apply only to files"});
    RETURN_IF_ERROR(ToStatus(faults));
    ASSIGN_OR_RETURN(Network network, NetworkOf(request, call.context));
    ImportReport report;
    report.format = "inline";
    return Keep<v1::LoadGraphResponse>(std::move(network), report, call);
  }
  const char* const conflict = "cannot be given with files";
  if (!request.vertices().empty()) faults.push_back({"vertices", conflict});
  if (!request.edges().empty()) faults.push_back({"edges", conflict});
  if (!request.turn_restrictions().empty()) faults.push_back({"turn_restrictions", conflict});
  if (!request.credit().empty())
    faults.push_back({"credit", "cannot be given with files; set options.credit"});
  if (request.frame() != v1::FRAME_UNSPECIFIED) faults.push_back({"frame", conflict});
  std::vector<InputFile> files;
  for (const v1::File& file : request.files()) files.push_back({file.name(), file.content()});
  if (files.size() > kMaxFiles) faults.push_back(TooManyFiles("files"));
  return Import<v1::LoadGraphResponse>(files, request.options(), std::move(faults), call);
}

absl::StatusOr<v1::UploadGraphResponse> Handle(const Upload& upload, const Call& call) {
  std::vector<Fault> faults;
  if (upload.files.empty()) faults.push_back({"content", "the upload holds no file"});
  return Import<v1::UploadGraphResponse>(upload.files, upload.options, std::move(faults), call);
}

absl::StatusOr<v1::UploadGraphResponse> Preload(const std::string& name,
                                                const std::vector<std::string>& paths,
                                                const Store& store) {
  const auto load = [&]() -> absl::StatusOr<v1::UploadGraphResponse> {
    std::vector<InputFile> files;
    for (const std::string& path : paths) {
      ASSIGN_OR_RETURN(std::string bytes, ReadFile(path));
      files.push_back({path.substr(path.rfind('/') + 1), std::move(bytes)});
    }
    ASSIGN_OR_RETURN(Imported imported, ReadMap(files, {}, {}));
    v1::UploadGraphResponse response;
    ASSIGN_OR_RETURN(*response.mutable_graph(),
                     store.PutGraph(std::move(imported.network), /*within_quota=*/false));
    *response.mutable_report() = ToProto(imported.report);
    RETURN_IF_ERROR(store.NameGraph(name, response.graph().id()));
    return response;
  };
  absl::StatusOr<v1::UploadGraphResponse> result = load();
  if (result.ok()) return result;
  return absl::Status(result.status().code(),
                      absl::StrCat("--preload ", name, ": ", result.status().message()));
}

absl::StatusOr<v1::PatchGraphResponse> Handle(const v1::PatchGraphRequest& request,
                                              const Call& call) {
  ASSIGN_OR_RETURN(const StoredGraph graph, call.FindGraph(request.graph_id()));
  ASSIGN_OR_RETURN(Patched patched, ApplyPatch(*graph.network, request, call.context));
  v1::PatchGraphResponse response;
  response.set_dropped_turn_count(patched.dropped_turn_count);
  ASSIGN_OR_RETURN(*response.mutable_graph(), call.store.PutGraph(std::move(patched.network)));
  RETURN_IF_ERROR(call.store.AddNames(*response.mutable_graph()));
  return response;
}

absl::StatusOr<v1::GetGraphResponse> Handle(const v1::GetGraphRequest& request, const Call& call) {
  RETURN_IF_ERROR(RequireId("graph_id", request.graph_id()));
  v1::GetGraphResponse response;
  ASSIGN_OR_RETURN(*response.mutable_graph(), call.store.DescribeGraph(request.graph_id()));
  return response;
}

absl::StatusOr<v1::ListGraphsResponse> Handle(const v1::ListGraphsRequest& request,
                                              const Call& call) {
  const std::string query = "graphs";
  std::vector<Fault> faults;
  const int size = PageSize(request.page_size(), 100, faults);
  const std::string after = PagePosition(query, request.page_token(), faults);
  if (!after.empty() && !IsGraphId(after)) faults.push_back(BadPageToken());
  RETURN_IF_ERROR(ToStatus(faults));
  ASSIGN_OR_RETURN(std::vector<v1::Graph> graphs, call.store.ListGraphs(after, size + 1));
  v1::ListGraphsResponse response;
  if (std::ssize(graphs) > size) {
    graphs.pop_back();
    response.set_next_page_token(PageToken(query, graphs.back().id()));
  }
  for (v1::Graph& graph : graphs) *response.add_graphs() = std::move(graph);
  return response;
}

absl::StatusOr<v1::DeleteGraphResponse> Handle(const v1::DeleteGraphRequest& request,
                                               const Call& call) {
  RETURN_IF_ERROR(RequireId("graph_id", request.graph_id()));
  RETURN_IF_ERROR(call.store.DeleteGraph(request.graph_id()));
  return v1::DeleteGraphResponse();
}

}  // namespace linecover

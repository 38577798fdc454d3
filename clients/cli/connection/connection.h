#pragma once

#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "clients/cli/connection/interrupt.h"
#include "clients/cli/connection/private_server.h"
#include "clients/cli/flags/settings.h"
#include "clients/cli/print/console.h"
#include "clients/cpp/client.h"

namespace linecover::cli {

// What the commands share: a server, and the ways in which maps go to it and results come back.
class Connection {
 public:
  // Both must outlive it.
  Connection(const Settings& settings, Console& console) : settings_(settings), console_(console) {}

  // Opens the server that was named, and refuses if none was.
  absl::Status Open();
  // Opens the server that was named or a private one, and gives it the subject: a map to upload,
  // or the id or name of a graph that it has.
  absl::StatusOr<v1::UploadGraphResponse> OpenWithMap();

  // `outcome`, with what is known of why the server did not answer.
  absl::Status Explain(const absl::Status& outcome) const;

  // The rest is for after Open or OpenWithMap has succeeded.

  const Client& client() const { return *client_; }
  bool is_private() const { return private_server_ != nullptr; }

  // Plans a mission, showing `activity` and its progress. From the first call on, Ctrl-C ends the
  // search with its best plan.
  absl::StatusOr<v1::Plan> Search(const v1::PlanMissionRequest& request,
                                  const std::string& activity);
  bool interrupted() const { return interrupt_ && interrupt_->token().stop_requested(); }

  // Write each file that --out names. One that fails does not cost the others.
  absl::Status ExportPlan(const std::string& plan_id);
  absl::Status ExportGraph(const std::string& graph_id);
  absl::Status WriteOutputs(const std::function<absl::StatusOr<std::string>(const Output&)>& fetch);

 private:
  absl::StatusOr<ClientOptions> CheckSettings() const;
  absl::Status Connect(ClientOptions options);
  // Asks the server, so that a mistake does not cost a search.
  absl::Status CheckFileOptions();
  absl::StatusOr<v1::UploadGraphResponse> FindGraph();
  absl::StatusOr<v1::UploadGraphResponse> UploadMap();

  const Settings& settings_;
  Console& console_;
  std::optional<Interrupt> interrupt_;
  std::unique_ptr<PrivateServer> private_server_;
  std::optional<Client> client_;
  std::string map_name_;  // As the command line gave it.
};

// A request of another kind, with the fleet, scope, depots and options of `from`.
template <typename To, typename From>
To WithRequestOf(const From& from) {
  To to;
  to.set_graph_id(from.graph_id());
  *to.mutable_fleet() = from.fleet();
  *to.mutable_scope() = from.scope();
  *to.mutable_depots() = from.depots();
  *to.mutable_options() = from.options();
  return to;
}

}  // namespace linecover::cli

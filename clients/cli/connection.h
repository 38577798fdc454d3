#pragma once

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "clients/cli/import_flags.h"
#include "clients/cli/outputs.h"
#include "clients/cli/private_server.h"
#include "clients/cli/request_flags.h"
#include "clients/cpp/client.h"

namespace linecover::cli {

// All that the command line said.
struct Settings {
  std::string subject;  // A map's path, a graph's id or a plan's id.
  std::string server;   // Empty for a private one.
  int threads = 0;
  ImportSettings import;
  bool import_given = false;  // Whether any flag for reading a map was used.
  RequestSettings request;
  v1::Situation situation;
  std::string from;  // The path of an earlier stage's plan.
  OutputSettings outputs;
  bool validate_only = false;
  bool json = false;
};

// What the commands share: a server, and the ways in which maps go to it and results come back.
// It prints to standard output, and warnings to standard error.
class Connection {
 public:
  // `settings` must outlive it.
  explicit Connection(const Settings& settings) : settings_(settings) {}

  // Connects to the server that was named, and refuses if none was.
  absl::Status Open();
  // Opens the server that was named or a private one, and gives it the subject: a map to upload,
  // or the id of a graph that it has.
  absl::StatusOr<v1::UploadGraphResponse> OpenWithMap();

  // After one of the above has succeeded.
  Client& client() { return *client_; }

  // Prints `text` unless JSON was asked for, or `message` if it was.
  void Say(const std::string& text) const;
  void SayJson(const google::protobuf::Message& message) const;

  // Prints a summary of `plan`, then writes it to each output.
  absl::Status Deliver(const v1::Plan& plan);
  // Write each output.
  absl::Status ExportPlan(const std::string& plan_id);
  absl::Status ExportGraph(const std::string& graph_id);

 private:
  absl::Status CheckOutputs() const;
  absl::Status OpenPrivate();
  absl::StatusOr<v1::UploadGraphResponse> FindOrUploadMap();
  template <typename ExportRequest>
  absl::Status WriteOutputs(ExportRequest request);

  const Settings& settings_;
  std::unique_ptr<PrivateServer> private_server_;
  std::unique_ptr<Client> client_;
};

}  // namespace linecover::cli

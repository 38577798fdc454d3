#include "clients/cpp/client.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

#include <chrono>

#include "absl/strings/str_cat.h"
#include "linecover/v1/planner_service.grpc.pb.h"

namespace linecover {

using Stub = v1::PlannerService::Stub;

class Client::Transport {
 public:
  explicit Transport(const std::string& address) : address_(address) {
    grpc::ChannelArguments arguments;
    arguments.SetMaxReceiveMessageSize(-1);
    channel_ = grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments);
    stub_ = v1::PlannerService::NewStub(channel_);
  }

  absl::Status Connect(double timeout_s) {
    const std::chrono::milliseconds timeout(static_cast<int64_t>(timeout_s * 1000));
    if (channel_->WaitForConnected(std::chrono::system_clock::now() + timeout)) {
      return absl::OkStatus();
    }
    return ErrorOf({grpc::StatusCode::UNAVAILABLE, "timed out"});
  }

  template <typename Request, typename Response>
  absl::StatusOr<Response> Unary(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                                              Response*),
                                 const Request& request) {
    grpc::ClientContext context;
    Response response;
    const grpc::Status status = (*stub_.*method)(&context, request, &response);
    if (!status.ok()) return ErrorOf(status);
    return response;
  }

  template <typename Request, typename Response>
  absl::StatusOr<std::string> Download(std::unique_ptr<grpc::ClientReader<Response>> (
                                           Stub::*method)(grpc::ClientContext*, const Request&),
                                       const Request& request) {
    grpc::ClientContext context;
    const auto reader = (*stub_.*method)(&context, request);
    std::string file;
    for (Response chunk; reader->Read(&chunk);) file += chunk.content();
    const grpc::Status status = reader->Finish();
    if (!status.ok()) return ErrorOf(status);
    return file;
  }

  absl::StatusOr<v1::UploadGraphResponse> Upload(const std::vector<v1::File>& files,
                                                 const v1::ImportOptions& options) {
    constexpr size_t kChunkBytes = 1 << 20;
    grpc::ClientContext context;
    v1::UploadGraphResponse response;
    const auto writer = stub_->UploadGraph(&context, &response);
    v1::UploadGraphRequest chunk;
    *chunk.mutable_options() = options;
    bool open = true;  // Once a write fails, Finish tells why.
    for (const v1::File& file : files) {
      chunk.set_file_name(file.name());
      for (size_t at = 0; open && (at == 0 || at < file.content().size()); at += kChunkBytes) {
        chunk.mutable_content()->assign(file.content(), at, kChunkBytes);
        open = writer->Write(chunk);
        chunk.Clear();
      }
    }
    writer->WritesDone();
    const grpc::Status status = writer->Finish();
    if (!status.ok()) return ErrorOf(status);
    return response;
  }

 private:
  absl::Status ErrorOf(const grpc::Status& status) const {
    if (status.error_code() == grpc::StatusCode::UNAVAILABLE) {
      return absl::UnavailableError(
          absl::StrCat("no answer from the server at ", address_, ": ", status.error_message()));
    }
    return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
  }

  std::string address_;
  std::shared_ptr<grpc::Channel> channel_;
  std::unique_ptr<Stub> stub_;
};

Client::Client(const std::string& address) : transport_(std::make_unique<Transport>(address)) {}

Client::~Client() = default;

absl::Status Client::Connect(double timeout_s) { return transport_->Connect(timeout_s); }

absl::StatusOr<v1::UploadGraphResponse> Client::Upload(const std::vector<v1::File>& files,
                                                       const v1::ImportOptions& options) {
  return transport_->Upload(files, options);
}

absl::StatusOr<v1::GetGraphResponse> Client::Call(const v1::GetGraphRequest& request) {
  return transport_->Unary(&Stub::GetGraph, request);
}

absl::StatusOr<v1::ListGraphsResponse> Client::Call(const v1::ListGraphsRequest& request) {
  return transport_->Unary(&Stub::ListGraphs, request);
}

absl::StatusOr<v1::DeleteGraphResponse> Client::Call(const v1::DeleteGraphRequest& request) {
  return transport_->Unary(&Stub::DeleteGraph, request);
}

absl::StatusOr<v1::PartitionGraphResponse> Client::Call(const v1::PartitionGraphRequest& request) {
  return transport_->Unary(&Stub::PartitionGraph, request);
}

absl::StatusOr<v1::PlanToursResponse> Client::Call(const v1::PlanToursRequest& request) {
  return transport_->Unary(&Stub::PlanTours, request);
}

absl::StatusOr<v1::AssignTeamsResponse> Client::Call(const v1::AssignTeamsRequest& request) {
  return transport_->Unary(&Stub::AssignTeams, request);
}

absl::StatusOr<v1::PlanMissionResponse> Client::Call(const v1::PlanMissionRequest& request) {
  return transport_->Unary(&Stub::PlanMission, request);
}

absl::StatusOr<v1::ReplanMissionResponse> Client::Call(const v1::ReplanMissionRequest& request) {
  return transport_->Unary(&Stub::ReplanMission, request);
}

absl::StatusOr<v1::GetPlanResponse> Client::Call(const v1::GetPlanRequest& request) {
  return transport_->Unary(&Stub::GetPlan, request);
}

absl::StatusOr<v1::DeletePlanResponse> Client::Call(const v1::DeletePlanRequest& request) {
  return transport_->Unary(&Stub::DeletePlan, request);
}

absl::StatusOr<std::string> Client::Call(const v1::ExportGraphRequest& request) {
  return transport_->Download(&Stub::ExportGraph, request);
}

absl::StatusOr<std::string> Client::Call(const v1::ExportPlanRequest& request) {
  return transport_->Download(&Stub::ExportPlan, request);
}

}  // namespace linecover

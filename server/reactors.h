#pragma once

// Adapts the handlers to gRPC's callback API: one reactor for each shape of RPC. A reactor deletes
// itself when its call is done, so nothing may touch it after Finish.

#include <grpcpp/server_context.h>
#include <grpcpp/support/server_callback.h>

#include <atomic>
#include <mutex>
#include <optional>
#include <string>
#include <utility>

#include "server/demand.h"
#include "server/guarded.h"
#include "server/handlers.h"
#include "server/plan_conversion.h"
#include "server/visit.h"

namespace linecover {

struct Rpc {
  Backend& backend;
  grpc::CallbackServerContext& context;
  const char* method;
};

template <typename GrpcReactor>
class Reactor : public GrpcReactor {
 public:
  void OnCancel() override { visit_.Cancel(); }
  void OnDone() override { delete this; }

 protected:
  explicit Reactor(const Rpc& rpc) : visit_(rpc.backend, rpc.context, rpc.method) {}

  // Handles `request`, which must last until the call is done, and gives `reply` the result, or the
  // refusal of a caller without a token or of a busy server.
  template <typename Request, typename Reply>
  void Dispatch(const Request& request, Reply reply) {
    if (const absl::Status allowed = visit_.Authenticate(); !allowed.ok()) return reply(allowed);
    const auto run = [this, &request, reply] {
      auto result = Guarded([&] { return Handle(request, visit_.call()); });
      visit_.EndWork(result.ok() ? SizeOf(*result) : 0);
      reply(std::move(result));
    };
    visit_.Dispatch({[&request] { return HeldBytes(request); },
                     [this, &request] { return DemandOf(request, visit_.call()); }, run, reply});
  }

  // Ends a call that has one response.
  template <typename Response>
  void End(absl::StatusOr<Response> result, Response& response) {
    if (result.ok()) {
      response = std::move(*result);
      visit_.MessageSent();
    }
    End(result.status());
  }

  void End(const absl::Status& status) { this->Finish(visit_.End(status)); }

  Visit& visit() { return visit_; }

 private:
  static size_t SizeOf(const std::string& file) { return file.size(); }
  static size_t SizeOf(const google::protobuf::Message& reply) { return HeldBytes(reply); }

  Visit visit_;
};

class UnaryReactor final : public Reactor<grpc::ServerUnaryReactor> {
 public:
  template <typename Request, typename Response>
  UnaryReactor(const Rpc& rpc, const Request* request, Response* response) : Reactor(rpc) {
    visit().MessageReceived();
    Dispatch(*request, [this, response](absl::StatusOr<Response> result) {
      End(std::move(result), *response);
    });
  }
};

class UploadReactor final : public Reactor<grpc::ServerReadReactor<v1::UploadGraphRequest>> {
 public:
  UploadReactor(const Rpc& rpc, v1::UploadGraphResponse* response)
      : Reactor(rpc), response_(*response) {
    ReadIf(visit().Authenticate());
  }

  void OnReadDone(bool ok) override {
    if (ok) {
      visit().MessageReceived();
      return ReadIf(Guarded([&] {
        RETURN_IF_ERROR(upload_.Add(chunk_, visit().backend().max_upload_bytes));
        return visit().ticket().Hold(HeldBytes(upload_));
      }));
    }
    // The start of a file may look like a whole one, so a broken upload must not be read.
    if (visit().cancelled()) return End(absl::CancelledError("the upload was cut off"));
    Dispatch(upload_, [this](absl::StatusOr<v1::UploadGraphResponse> result) {
      End(std::move(result), response_);
    });
  }

 private:
  void ReadIf(const absl::Status& status) { status.ok() ? StartRead(&chunk_) : End(status); }

  v1::UploadGraphResponse& response_;
  v1::UploadGraphRequest chunk_;
  Upload upload_;
};

// Sends a file in chunks.
template <typename Response>
class DownloadReactor final : public Reactor<grpc::ServerWriteReactor<Response>> {
 public:
  template <typename Request>
  DownloadReactor(const Rpc& rpc, const Request* request)
      : Reactor<grpc::ServerWriteReactor<Response>>(rpc) {
    this->visit().MessageReceived();
    this->Dispatch(*request, [this](absl::StatusOr<std::string> file) {
      if (!file.ok()) return this->End(file.status());
      file_ = *std::move(file);
      OnWriteDone(true);
    });
  }

  void OnWriteDone(bool ok) override {
    constexpr size_t kChunkBytes = 1 << 20;
    if (!ok) return this->End(absl::CancelledError("the caller stopped reading"));
    if (sent_ == file_.size()) return this->End(absl::OkStatus());
    chunk_.mutable_content()->assign(file_, sent_, kChunkBytes);
    sent_ += chunk_.content().size();
    this->visit().MessageSent();
    this->StartWrite(&chunk_);
  }

 private:
  std::string file_;
  size_t sent_ = 0;
  Response chunk_;
};

// Sends progress, then the plan. The planner never waits for the reader: while one message is on
// its way, newer progress replaces older.
class MissionReactor final : public Reactor<grpc::ServerWriteReactor<v1::StreamMissionResponse>> {
 public:
  MissionReactor(const Rpc& rpc, const v1::StreamMissionRequest* request) : Reactor(rpc) {
    visit().MessageReceived();
    visit().call().context.on_progress = [this, request](const Progress& progress) {
      keep_on_cancel_ = request->keep_best_on_cancel();
      std::unique_lock lock(mutex_);
      progress_ = progress;
      Advance(lock);
    };
    Dispatch(*request, [this](absl::StatusOr<v1::StreamMissionResponse> result) {
      std::unique_lock lock(mutex_);
      outcome_ = result.status();
      if (result.ok()) plan_ = *std::move(result);
      Advance(lock);
    });
  }

  void OnCancel() override { keep_on_cancel_ ? visit().WrapUp() : visit().Cancel(); }

  void OnWriteDone(bool ok) override {
    std::unique_lock lock(mutex_);
    writing_ = false;
    broken_ = broken_ || !ok;
    Advance(lock);
  }

 private:
  // Starts the next write, or ends the call once the planner has returned and all is sent.
  void Advance(std::unique_lock<std::mutex>& lock) {
    if (writing_) return;
    if (!broken_ && (progress_ || plan_)) {
      if (progress_) {
        *message_.mutable_progress() = ToProto(*progress_);
        message_.mutable_progress()->set_plan_id(visit().call().plan_id);
        progress_.reset();
      } else if (plan_) {
        message_ = *std::move(plan_);
        plan_.reset();
      }
      writing_ = true;
      visit().MessageSent();
      lock.unlock();
      StartWrite(&message_);
    } else if (outcome_) {
      const absl::Status status =
          broken_ ? absl::CancelledError("the caller stopped reading") : *outcome_;
      lock.unlock();
      End(status);
    }
  }

  std::atomic<bool> keep_on_cancel_ = false;  // Only once there is a plan to keep.
  std::mutex mutex_;
  std::optional<Progress> progress_;
  std::optional<v1::StreamMissionResponse> plan_;
  std::optional<absl::Status> outcome_;
  v1::StreamMissionResponse message_;
  bool writing_ = false;
  bool broken_ = false;
};

}  // namespace linecover

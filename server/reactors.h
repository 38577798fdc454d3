#pragma once

// Adapts the handlers to gRPC's callback API: one reactor for each shape of RPC. A reactor deletes
// itself when its call is done, so nothing may touch it after Finish.

#include <grpcpp/server_context.h>
#include <grpcpp/support/server_callback.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <chrono>
#include <exception>
#include <mutex>
#include <new>
#include <optional>
#include <stop_token>
#include <string>
#include <utility>

#include "server/handlers.h"
#include "server/plan_conversion.h"
#include "server/telemetry.h"
#include "server/text.h"
#include "server/thread_pool.h"
#include "server/wire_status.h"

namespace linecover {

// What all calls share.
struct Backend {
  Store& store;
  ThreadPool& pool;
  Telemetry& telemetry;
  std::stop_token wrap_up;
  size_t max_upload_bytes = 0;
};

struct Rpc {
  const Backend& backend;
  const grpc::CallbackServerContext& context;
  const char* method;
};

// Work of bounded size runs on gRPC's own thread, so that it does not queue behind long plans.
enum class RunOn { kCaller, kPool };

// The result of `work`, or a status for what it threw.
template <typename Work>
auto Guarded(const Work& work) -> decltype(work()) {
  try {
    return work();
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError("the server ran out of memory");
  } catch (const std::exception& error) {
    return absl::InternalError(error.what());
  } catch (...) {
    return absl::InternalError("an unknown exception");
  }
}

// What every call has: a deadline, cancellation, a log line and metrics.
template <typename GrpcReactor>
class Reactor : public GrpcReactor {
 public:
  void OnCancel() override { cancel_.request_stop(); }
  void OnDone() override { delete this; }

 protected:
  explicit Reactor(const Rpc& rpc)
      : backend_(rpc.backend), method_(rpc.method), call_{rpc.backend.store, {}} {
    backend_.telemetry.CallStarted(method_);
    call_.context.executor = &backend_.pool;
    call_.context.cancel = cancel_.get_token();
    call_.context.wrap_up = backend_.wrap_up;
    call_.context.deadline = DeadlineOf(rpc.context);
    call_.on_plan = [this](const StoredPlan& stored) { backend_.telemetry.PlanMade(stored.plan); };
  }

  // Handles `request`, which must last until the call is done, and gives the result to `reply`.
  template <typename Request, typename Reply>
  void Dispatch(RunOn where, const Request& request, Reply reply) {
    auto task = [this, &request, reply] {
      auto result = Guarded([&]() -> decltype(Handle(request, call_)) {
        RETURN_IF_ERROR(call_.context.Check());
        return Handle(request, call_);
      });
      reply(std::move(result));
    };
    if (where == RunOn::kCaller) return task();
    backend_.pool.Submit(std::move(task));
  }

  // Ends a call that has one response.
  template <typename Response>
  void End(absl::StatusOr<Response> result, Response& response) {
    if (result.ok()) response = std::move(*result);
    End(result.status());
  }

  void End(const absl::Status& status) {
    const double seconds = SecondsSince(start_);
    const WireStatus wire = Guarded([&]() -> absl::StatusOr<WireStatus> {
                              return ToWire(status);
                            }).value_or(WireStatus());
    backend_.telemetry.CallEnded(method_, status.code(), seconds);
    spdlog::log(absl::IsInternal(status) ? spdlog::level::err : spdlog::level::info,
                "{} {} {:.3f}s{}{}", method_, absl::StatusCodeToString(status.code()), seconds,
                status.ok() ? "" : " ", ForLog(wire.message));
    this->Finish({static_cast<grpc::StatusCode>(status.code()), wire.message, wire.details});
  }

  const Backend& backend() const { return backend_; }
  Context& context() { return call_.context; }

 private:
  // A little before the caller's, so that the reply arrives in time.
  static std::optional<Clock::time_point> DeadlineOf(const grpc::CallbackServerContext& context) {
    const Clock::duration left = context.deadline() - std::chrono::system_clock::now();
    if (left > std::chrono::years(1)) return std::nullopt;
    return Clock::now() + left -
           std::min<Clock::duration>(left / 10, std::chrono::milliseconds(250));
  }

  const Backend& backend_;
  const std::string method_;
  const Clock::time_point start_ = Clock::now();
  std::stop_source cancel_;
  Call call_;
};

class UnaryReactor final : public Reactor<grpc::ServerUnaryReactor> {
 public:
  template <typename Request, typename Response>
  UnaryReactor(const Rpc& rpc, RunOn where, const Request* request, Response* response)
      : Reactor(rpc) {
    Dispatch(where, *request, [this, response](absl::StatusOr<Response> result) {
      End(std::move(result), *response);
    });
  }
};

class UploadReactor final : public Reactor<grpc::ServerReadReactor<v1::UploadGraphRequest>> {
 public:
  UploadReactor(const Rpc& rpc, v1::UploadGraphResponse* response)
      : Reactor(rpc), grpc_context_(rpc.context), response_(*response) {
    StartRead(&chunk_);
  }

  void OnReadDone(bool ok) override {
    if (ok) {
      const absl::Status status =
          Guarded([&] { return upload_.Add(chunk_, backend().max_upload_bytes); });
      return status.ok() ? StartRead(&chunk_) : End(status);
    }
    // The start of a file may look like a whole one, so a broken upload must not be read.
    if (grpc_context_.IsCancelled()) return End(absl::CancelledError("the upload was cut off"));
    Dispatch(RunOn::kPool, upload_, [this](absl::StatusOr<v1::UploadGraphResponse> result) {
      End(std::move(result), response_);
    });
  }

 private:
  const grpc::CallbackServerContext& grpc_context_;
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
    this->Dispatch(RunOn::kPool, *request, [this](absl::StatusOr<std::string> file) {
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
    context().on_progress = [this](const Progress& progress) {
      std::unique_lock lock(mutex_);
      progress_ = progress;
      Advance(lock);
    };
    Dispatch(RunOn::kPool, *request, [this](absl::StatusOr<v1::StreamMissionResponse> result) {
      std::unique_lock lock(mutex_);
      outcome_ = result.status();
      if (result.ok()) plan_ = *std::move(result);
      Advance(lock);
    });
  }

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
        progress_.reset();
      } else if (plan_) {
        message_ = *std::move(plan_);
        plan_.reset();
      }
      writing_ = true;
      lock.unlock();
      StartWrite(&message_);
    } else if (outcome_) {
      const absl::Status status =
          broken_ ? absl::CancelledError("the caller stopped reading") : *outcome_;
      lock.unlock();
      End(status);
    }
  }

  std::mutex mutex_;
  std::optional<Progress> progress_;
  std::optional<v1::StreamMissionResponse> plan_;
  std::optional<absl::Status> outcome_;
  v1::StreamMissionResponse message_;
  bool writing_ = false;
  bool broken_ = false;
};

}  // namespace linecover

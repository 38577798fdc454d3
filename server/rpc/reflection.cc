#include "server/rpc/reflection.h"

#include <google/protobuf/descriptor.pb.h>

#include <set>
#include <utility>

#include "grpc/reflection/v1/reflection.grpc.pb.h"

namespace linecover {
namespace {

namespace api = grpc::reflection::v1;
using google::protobuf::FileDescriptor;

void AddWithImports(const FileDescriptor& file, std::set<const FileDescriptor*>& added,
                    api::FileDescriptorResponse& out) {
  if (!added.insert(&file).second) return;
  google::protobuf::FileDescriptorProto proto;
  file.CopyTo(&proto);  // With `json_name`, grpcurl would print other names than scripts expect.
  out.add_file_descriptor_proto(proto.SerializeAsString());
  for (int i = 0; i < file.dependency_count(); ++i) AddWithImports(*file.dependency(i), added, out);
}

class Reflection final : public api::ServerReflection::Service {
 public:
  explicit Reflection(std::vector<std::string> services) : services_(std::move(services)) {
    services_.insert(services_.end(),
                     {"grpc.health.v1.Health", "grpc.reflection.v1.ServerReflection",
                      "grpc.reflection.v1alpha.ServerReflection"});
  }

  grpc::Status ServerReflectionInfo(
      grpc::ServerContext* /*context*/,
      grpc::ServerReaderWriter<api::ServerReflectionResponse, api::ServerReflectionRequest>* stream)
      override {
    api::ServerReflectionRequest request;
    while (stream->Read(&request) && stream->Write(AnswerTo(request))) {
    }
    return grpc::Status::OK;
  }

 private:
  // The API has no extensions.
  api::ServerReflectionResponse AnswerTo(const api::ServerReflectionRequest& request) const {
    const google::protobuf::DescriptorPool& pool =
        *google::protobuf::DescriptorPool::generated_pool();
    api::ServerReflectionResponse response;
    response.set_valid_host(request.host());
    *response.mutable_original_request() = request;
    const FileDescriptor* const file =
        request.has_file_by_filename()
            ? pool.FindFileByName(request.file_by_filename())
            : pool.FindFileContainingSymbol(request.file_containing_symbol());
    if (request.has_list_services()) {
      for (const std::string& name : services_)
        response.mutable_list_services_response()->add_service()->set_name(name);
    } else if (file != nullptr) {
      std::set<const FileDescriptor*> added;
      AddWithImports(*file, added, *response.mutable_file_descriptor_response());
    } else if (pool.FindMessageTypeByName(request.all_extension_numbers_of_type()) != nullptr) {
      response.mutable_all_extension_numbers_response()->set_base_type_name(
          request.all_extension_numbers_of_type());
    } else {
      response.mutable_error_response()->set_error_code(grpc::StatusCode::NOT_FOUND);
      response.mutable_error_response()->set_error_message(
          "there is no such file, symbol or extension");
    }
    return response;
  }

  std::vector<std::string> services_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeReflectionService(std::vector<std::string> services) {
  return std::make_unique<Reflection>(std::move(services));
}

}  // namespace linecover

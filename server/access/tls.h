#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"

namespace grpc {
class ServerCredentials;
}

namespace linecover {

// Paths of PEM files. All are empty for no TLS.
struct TlsFiles {
  std::string certificate;
  std::string key;
  std::string client_ca;  // If given, every caller needs a certificate that it signed.
};

// Credentials that follow the files as they are renewed. An error names the file that is wrong.
absl::StatusOr<std::shared_ptr<grpc::ServerCredentials>> MakeCredentials(const TlsFiles& files);

}  // namespace linecover

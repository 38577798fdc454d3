#include "server/access/tls.h"

#include <grpcpp/security/server_credentials.h>
#include <openssl/err.h>
#include <openssl/ssl.h>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/store/disk.h"

namespace linecover {
namespace {

constexpr unsigned kRereadS = 5;

// gRPC would start with files that it cannot use, and then fail every handshake.
absl::Status Check(const TlsFiles& files) {
  if (files.certificate.empty() || files.key.empty()) {
    return absl::InvalidArgumentError("TLS needs both --tls-cert and --tls-key");
  }
  for (const std::string& path : {files.certificate, files.key, files.client_ca}) {
    if (!path.empty()) RETURN_IF_ERROR(ReadFile(path, 1).status());
  }
  const std::unique_ptr<SSL_CTX, void (*)(SSL_CTX*)> trial(SSL_CTX_new(TLS_server_method()),
                                                           SSL_CTX_free);
  SSL_CTX_set_default_passwd_cb(trial.get(), [](char*, int, int, void*) { return 0; });
  std::string fault;
  if (SSL_CTX_use_certificate_chain_file(trial.get(), files.certificate.c_str()) != 1) {
    fault = absl::StrCat("--tls-cert: ", files.certificate, " holds no usable PEM certificate");
  } else if (SSL_CTX_use_PrivateKey_file(trial.get(), files.key.c_str(), SSL_FILETYPE_PEM) != 1 ||
             SSL_CTX_check_private_key(trial.get()) != 1) {
    fault = absl::StrCat("--tls-key: ", files.key, " is not the unencrypted PEM key of ",
                         files.certificate);
  } else if (!files.client_ca.empty() &&
             SSL_CTX_load_verify_file(trial.get(), files.client_ca.c_str()) != 1) {
    fault = absl::StrCat("--tls-client-ca: ", files.client_ca, " holds no PEM certificate");
  }
  ERR_clear_error();
  return fault.empty() ? absl::OkStatus() : absl::InvalidArgumentError(fault);
}

}  // namespace

absl::StatusOr<std::shared_ptr<grpc::ServerCredentials>> MakeCredentials(const TlsFiles& files) {
  if (files.certificate.empty() && files.key.empty() && files.client_ca.empty()) {
    return grpc::InsecureServerCredentials();
  }
  RETURN_IF_ERROR(Check(files));
  grpc::experimental::TlsServerCredentialsOptions options(
      std::make_shared<grpc::experimental::FileWatcherCertificateProvider>(
          files.key, files.certificate, files.client_ca, kRereadS));
  options.watch_identity_key_cert_pairs();
  if (!files.client_ca.empty()) {
    options.watch_root_certs();
    options.set_cert_request_type(GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  }
  return grpc::experimental::TlsServerCredentials(options);
}

}  // namespace linecover

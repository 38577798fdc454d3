#include "clients/cpp/internal/credentials.h"

#include <openssl/err.h>
#include <openssl/pem.h>

#include <string>

#include "clients/cpp/files.h"
#include "core/base/status_macros.h"

namespace linecover::client_internal {
namespace {

// Puts the file's text in `pem`, and gives the first object in it that `parse` takes.
template <typename Object>
absl::StatusOr<std::shared_ptr<Object>> ReadPem(
    const std::string& path, const char* what, std::string& pem,
    Object* (*parse)(BIO*, Object**, pem_password_cb*, void*), void (*release)(Object*)) {
  ASSIGN_OR_RETURN(const v1::File file, ReadForUpload(path));
  pem = file.content();
  const std::shared_ptr<BIO> text(BIO_new_mem_buf(pem.c_str(), -1), BIO_free);
  char no_password[] = "";  // Or OpenSSL would ask for one on the terminal.
  std::shared_ptr<Object> object(parse(text.get(), nullptr, nullptr, no_password), release);
  ERR_clear_error();
  if (object) return object;
  return absl::InvalidArgumentError(path + " is not a PEM file of " + what);
}

}  // namespace

absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> Credentials(
    const std::optional<ClientOptions::Tls>& tls) {
  if (!tls) return grpc::InsecureChannelCredentials();
  if (tls->cert_file.empty() != tls->key_file.empty()) {
    return absl::InvalidArgumentError("a client's certificate and its key need each other");
  }
  grpc::SslCredentialsOptions pems;
  if (!tls->ca_file.empty()) {
    RETURN_IF_ERROR(
        ReadPem(tls->ca_file, "certificates", pems.pem_root_certs, PEM_read_bio_X509_AUX, X509_free)
            .status());
  }
  if (!tls->cert_file.empty()) {
    ASSIGN_OR_RETURN(const auto cert, ReadPem(tls->cert_file, "certificates", pems.pem_cert_chain,
                                              PEM_read_bio_X509_AUX, X509_free));
    ASSIGN_OR_RETURN(const auto key,
                     ReadPem(tls->key_file, "a key without a password", pems.pem_private_key,
                             PEM_read_bio_PrivateKey, EVP_PKEY_free));
    const bool paired = X509_check_private_key(cert.get(), key.get()) == 1;
    ERR_clear_error();
    if (!paired) {
      return absl::InvalidArgumentError(tls->key_file + " is not the key of " + tls->cert_file);
    }
  }
  return grpc::SslCredentials(pems);
}

}  // namespace linecover::client_internal

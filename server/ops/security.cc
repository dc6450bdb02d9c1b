#include "server/ops/security.h"

#include <grpc/grpc_security.h>
#include <openssl/err.h>
#include <openssl/pem.h>

#include <string>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "grpcpp/security/auth_context.h"
#include "grpcpp/security/server_credentials.h"
#include "grpcpp/server_context.h"
#include "server/api/service.h"

namespace hydrosched {
namespace {

template <typename T, typename Read>
std::unique_ptr<T, void (*)(T*)> FromPem(const std::string& pem, Read read, void (*free)(T*)) {
  const std::unique_ptr<BIO, decltype(&BIO_free)> bytes(
      BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_free);
  char no_password[] = "";  // Or OpenSSL would ask for one on the terminal.
  return {read(bytes.get(), nullptr, nullptr, no_password), free};
}

// gRPC would listen in spite of bad files, and fail every handshake.
absl::Status CheckPem(const TlsFiles& paths, const std::vector<std::string>& contents) {
  const auto certificate = FromPem<X509>(contents[0], PEM_read_bio_X509, X509_free);
  const auto key = FromPem<EVP_PKEY>(contents[1], PEM_read_bio_PrivateKey, EVP_PKEY_free);
  std::string fault;
  if (!certificate) {
    fault = paths.certificate + " holds no certificate in PEM";
  } else if (!key) {
    fault = paths.key + " holds no unencrypted private key in PEM";
  } else if (X509_check_private_key(certificate.get(), key.get()) != 1) {
    fault = paths.key + " is not the key of " + paths.certificate;
  } else if (contents.size() > 2 && !FromPem<X509>(contents[2], PEM_read_bio_X509, X509_free)) {
    fault = paths.client_ca + " holds no certificate in PEM";
  }
  ERR_clear_error();
  return fault.empty() ? absl::OkStatus() : absl::InvalidArgumentError(fault);
}

// The common name or, without one, the first alternative name.
absl::StatusOr<Caller> CallerOfCertificate(const grpc::CallbackServerContext& context) {
  const std::shared_ptr<const grpc::AuthContext> peer = context.auth_context();
  for (const char* property : {GRPC_X509_CN_PROPERTY_NAME, GRPC_X509_SAN_PROPERTY_NAME}) {
    if (!peer) break;
    for (const grpc::string_ref& name : peer->FindPropertyValues(property)) {
      if (!name.empty()) return Caller{.name = absl::CHexEscape({name.data(), name.size()})};
    }
  }
  return absl::UnauthenticatedError("the client certificate names nobody");
}

}  // namespace

Security::Security(const Config& config) : tls_(config.tls) {
  if (!config.token_file.empty()) {
    token_file_.emplace("tokens", std::vector{config.token_file},
                        [this, path = config.token_file](const std::vector<std::string>& contents) {
                          const absl::Status loaded = tokens_.Load(contents[0]);
                          return absl::Status(loaded.code(),
                                              absl::StrCat(path, ": ", loaded.message()));
                        });
  }
  if (tls_.certificate.empty()) return;
  std::vector paths = {tls_.certificate, tls_.key};
  if (!tls_.client_ca.empty()) paths.push_back(tls_.client_ca);
  tls_files_.emplace("certificates", paths, [this](const std::vector<std::string>& contents) {
    absl::Status checked = CheckPem(tls_, contents);
    if (checked.ok()) {
      const std::lock_guard lock(mutex_);
      pem_ = contents;
      pem_is_new_ = true;
    }
    return checked;
  });
}

absl::Status Security::Reload() {
  absl::Status status;
  if (token_file_) status.Update(token_file_->Reload());
  if (tls_files_) status.Update(tls_files_->Reload());
  return status;
}

// gRPC's own file watcher would drop a good certificate for a half-written or mismatched one. The
// core library instead asks a callback before each handshake, but only through its C interface.
class Security::ReloadingCredentials final : public grpc::ServerCredentials {
 public:
  explicit ReloadingCredentials(Security& security) : security_(security) {}

  void SetAuthMetadataProcessor(
      const std::shared_ptr<grpc::AuthMetadataProcessor>& /*processor*/) override {}

 private:
  int AddPortToServer(const std::string& address, grpc_server* server) override {
    grpc_server_credentials* credentials = grpc_ssl_server_credentials_create_with_options(
        grpc_ssl_server_credentials_create_options_using_config_fetcher(
            security_.tls_.client_ca.empty()
                ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                : GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY,
            Fetch, &security_));
    const int port = grpc_server_add_http2_port(server, address.c_str(), credentials);
    grpc_server_credentials_release(credentials);
    return port;
  }

  static grpc_ssl_certificate_config_reload_status Fetch(
      void* owner, grpc_ssl_server_certificate_config** config) {
    Security& security = *static_cast<Security*>(owner);
    const std::lock_guard lock(security.mutex_);
    if (!std::exchange(security.pem_is_new_, false)) {
      return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_UNCHANGED;
    }
    const std::vector<std::string>& pem = security.pem_;
    const grpc_ssl_pem_key_cert_pair pair = {pem[1].c_str(), pem[0].c_str()};
    // gRPC insists on roots even where it asks for no certificate, and then never uses them.
    const std::string& roots = pem.size() > 2 ? pem[2] : pem[0];
    *config = grpc_ssl_server_certificate_config_create(roots.c_str(), &pair, 1);
    return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_NEW;
  }

  Security& security_;
};

std::shared_ptr<grpc::ServerCredentials> Security::Credentials() {
  if (!tls_files_) return grpc::InsecureServerCredentials();
  return std::make_shared<ReloadingCredentials>(*this);
}

absl::StatusOr<Caller> Security::Authenticate(const grpc::CallbackServerContext& context) const {
  if (!token_file_) {
    return tls_.client_ca.empty() ? AdmitAnyone(context) : CallerOfCertificate(context);
  }
  const auto& headers = context.client_metadata();
  if (headers.count("authorization") != 1) {
    return absl::UnauthenticatedError("the call needs one header \"authorization: Bearer TOKEN\"");
  }
  const grpc::string_ref value = headers.find("authorization")->second;
  if (std::optional<Caller> caller = tokens_.Find({value.data(), value.size()})) return *caller;
  return absl::UnauthenticatedError("the bearer token is not known");
}

}  // namespace hydrosched

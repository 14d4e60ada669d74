#include "device/network/broker.h"

#include <QHostAddress>
#include <QSslCertificate>
#include <QUrl>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "device/network/small_file.h"

namespace tactus {

Broker Broker::parse(const std::string& url) {
    const QUrl parts(QString::fromStdString(url), QUrl::StrictMode);
    if (!parts.password().isEmpty())
        throw InputError("a broker's address must hold no password; use --password-file or {}", password_variable);
    const bool is_encrypted = parts.scheme() == "mqtts";
    if (!parts.isValid() || (parts.scheme() != "mqtt" && !is_encrypted) || parts.host().isEmpty() ||
        parts.port() == 0 || parts.path().size() > 1 || parts.hasQuery() || parts.hasFragment())
        throw InputError("'{}' is not a broker's address, which reads mqtt[s]://[USER@]HOST[:PORT]",
                         excerpt(url.substr(url.rfind('@') + 1)));
    return {parts.host(QUrl::EncodeUnicode).toStdString(), parts.port(is_encrypted ? 8883 : 1883), is_encrypted,
            parts.userName().toStdString()};
}

void Broker::read_credentials(const std::string& password_file, const std::string& authority_file) {
    password = password_file.empty() ? qgetenv(password_variable).toStdString()
                                     : to_utf8(read_small_file(password_file).toStdString());
    password.resize(std::min(password.find_first_of("\r\n"), password.size()));
    if (!password_file.empty() && password.empty())
        throw InputError("{}: its first line is empty, and should be the password", password_file);
    if (!password_file.empty() && user.empty())
        throw InputError("{}: a password needs a user, as in mqtts://USER@HOST", text());
    authority = authority_file;
    if (authority.empty()) return;
    if (!is_encrypted) throw InputError("{}: a certificate is checked only with mqtts://", text());
    if (QSslCertificate::fromData(read_small_file(authority)).isEmpty())
        throw InputError("{}: has no certificate in PEM form", authority);
}

std::string Broker::text() const {
    return fmt::format("{}://{}:{}", is_encrypted ? "mqtts" : "mqtt",
                       host.find(':') == std::string::npos ? host : '[' + host + ']', port);
}

bool Broker::exposes_password() const {
    return !is_encrypted && !user.empty() && !password.empty() && host != "localhost" &&
           !QHostAddress(QString::fromStdString(host)).isLoopback();
}

}  // namespace tactus

// Where an MQTT broker is, and how to log in there.
#pragma once

#include <string>

namespace tactus {

struct Broker {
    static constexpr const char* password_variable = "TACTUS_MQTT_PASSWORD";

    /// From `mqtt[s]://[USER@]HOST[:PORT]`. Throws InputError, also for a password, which any user could read in the
    /// list of processes.
    static Broker parse(const std::string& url);

    /// The password is the file's first line, or else the variable's value. Without `authority_file` the system's
    /// certificates are trusted. Throws InputError.
    void read_credentials(const std::string& password_file, const std::string& authority_file);

    std::string text() const;

    /// A password would cross a network as it is.
    bool exposes_password() const;

    std::string host;
    int port = 0;
    bool is_encrypted = false;
    std::string user;
    std::string password;
    std::string authority;
};

}  // namespace tactus

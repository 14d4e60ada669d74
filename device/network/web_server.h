// Serves a ward to browsers, read-only.
#pragma once

#include <QThread>

#include "device/network/ward.h"

namespace tactus {

struct WebChoice {
    int port = 0;  ///< 0 picks a free one
    std::string address = "127.0.0.1";
    std::string name;  ///< of this computer in the printed address, if not its number
    std::string certificate_file;
    std::string key_file;
    bool shows_subjects = false;
};

/// It has a thread of its own, and needs a QCoreApplication.
class WebServer {
public:
    /// The ward must outlive it. Throws InputError if the port cannot be had, or the certificate cannot be used.
    WebServer(Ward& ward, const WebChoice& choice);
    ~WebServer();
    WebServer(const WebServer&) = delete;
    WebServer& operator=(const WebServer&) = delete;

    /// With the token, which is new in each run.
    const std::string& url() const { return url_; }

    /// Other computers can reach it, and could read along.
    bool is_exposed() const { return is_exposed_; }

private:
    std::string url_;
    bool is_exposed_ = false;
    std::unique_ptr<QThread> thread_;
};

}  // namespace tactus

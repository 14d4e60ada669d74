// Keeps the screen on while someone is monitored.
#pragma once

#include <QObject>

#include <optional>

namespace tactus {

/// Asks the desktop not to blank the screen. The desktop forgets the wish by itself if the program dies.
class StayAwake : public QObject {
public:
    void set(bool is_wanted);

private:
    void settle();

    bool is_wanted_ = false;
    bool is_asking_ = false;
    std::optional<uint> cookie_;
};

}  // namespace tactus

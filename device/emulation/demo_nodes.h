// The three emulated nodes of the clock demo.
#pragma once

#include <list>
#include <thread>

#include "device/emulation/emulated_port.h"

namespace tactus {

/// Three emulated nodes on one simulated patient, each with its own clock and kind of link, on pseudo-terminals. They
/// are turned together every few seconds.
class DemoNodes {
public:
    struct Node {
        std::string name;
        SourceSpec source;
    };

    /// Throws InputError if there is no pseudo-terminal to be had.
    DemoNodes();

    const std::vector<Node>& nodes() const { return nodes_; }

private:
    std::vector<Node> nodes_;
    std::list<EmulatedPort> ports_;
    std::jthread thread_;
};

}  // namespace tactus

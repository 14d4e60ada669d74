#include "tests/support/stallable_disk.h"

#include <fmt/core.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <future>
#include <map>
#include <mutex>
#include <utility>
#include <vector>

namespace tactus::test {
namespace {

/// Each takes a file descriptor first.
constexpr std::array<uint32_t, 7> writing_calls{SYS_write, SYS_writev,    SYS_pwrite64, SYS_pwritev,
                                                SYS_fsync, SYS_fdatasync, SYS_ftruncate};

/// Returns the descriptor on which the kernel asks about each such call.
int install_filter() {
    std::vector<sock_filter> steps{BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr))};
    for (const uint32_t call : writing_calls) {
        steps.push_back(BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 1));
        steps.push_back(BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_USER_NOTIF));
    }
    steps.push_back(BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW));
    const sock_fprog program{static_cast<uint16_t>(steps.size()), steps.data()};
    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
    return static_cast<int>(syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_NEW_LISTENER, &program));
}

struct Fault {
    int error_number = 0;  ///< 0 holds the call
    int passing_calls = 0;
    bool is_for_syncs = false;
    std::vector<uint64_t> held;
};

std::string key_of(const std::string& folder) {
    return folder.empty() ? "" : std::filesystem::weakly_canonical(folder) / "";
}

/// A filter cannot be taken off again, so this lasts as long as the process.
class Supervisor {
public:
    static Supervisor& instance() {
        static auto* const supervisor = new Supervisor;
        return *supervisor;
    }

    void add(const std::string& folder, const Fault& fault) {
        const std::scoped_lock lock(mutex_);
        faults_[folder] = fault;
    }

    void lift(const std::string& folder) {
        const std::scoped_lock lock(mutex_);
        std::erase_if(faults_, [&](const auto& entry) {
            if (!folder.empty() && entry.first != folder) return false;
            for (const uint64_t id : entry.second.held) let_pass(id);
            return true;
        });
    }

    size_t held() {
        const std::scoped_lock lock(mutex_);
        size_t count = 0;
        for (const auto& [folder, fault] : faults_) count += fault.held.size();
        return count;
    }

private:
    Supervisor() {
        // The thread starts first, so that it is not filtered itself.
        std::promise<void> installed;
        std::thread([this, ready = installed.get_future()] {
            ready.wait();
            while (listener_ >= 0) answer_next();
        }).detach();
        listener_ = install_filter();
        installed.set_value();
        if (listener_ < 0) throw std::runtime_error("this kernel has no seccomp notifications");
    }

    void answer_next() {
        seccomp_notif call{};
        if (ioctl(listener_, SECCOMP_IOCTL_NOTIF_RECV, &call) != 0) return;
        std::error_code ignored;
        const std::string file =
            std::filesystem::read_symlink(fmt::format("/proc/{}/fd/{}", call.pid, call.data.args[0]), ignored);
        const std::scoped_lock lock(mutex_);
        const auto found = std::ranges::find_if(faults_, [&](const auto& one) { return file.starts_with(one.first); });
        if (found == faults_.end()) return let_pass(call.id);
        Fault& fault = found->second;
        const bool is_sync = call.data.nr == SYS_fsync || call.data.nr == SYS_fdatasync;
        if ((fault.is_for_syncs && !is_sync) || fault.passing_calls-- > 0) return let_pass(call.id);
        if (fault.error_number == 0) return fault.held.push_back(call.id);
        seccomp_notif_resp answer{.id = call.id, .error = -fault.error_number};
        ioctl(listener_, SECCOMP_IOCTL_NOTIF_SEND, &answer);
    }

    void let_pass(uint64_t id) const {
        seccomp_notif_resp answer{.id = id, .flags = SECCOMP_USER_NOTIF_FLAG_CONTINUE};
        ioctl(listener_, SECCOMP_IOCTL_NOTIF_SEND, &answer);
    }

    int listener_ = -1;
    std::mutex mutex_;
    std::map<std::string, Fault> faults_;
};

}  // namespace

StallableDisk::StallableDisk() {
    Supervisor::instance();
}

void StallableDisk::stall(const std::string& folder) const {
    Supervisor::instance().add(key_of(folder), {});
}

void StallableDisk::fail(const std::string& folder, int error_number, int passing_calls) const {
    Supervisor::instance().add(key_of(folder), {error_number, passing_calls});
}

void StallableDisk::fail_syncs(const std::string& folder) const {
    Supervisor::instance().add(key_of(folder), {.error_number = EIO, .is_for_syncs = true});
}

void StallableDisk::resume(const std::string& folder) const {
    Supervisor::instance().lift(key_of(folder));
}

size_t StallableDisk::blocked_calls() const {
    return Supervisor::instance().held();
}

}  // namespace tactus::test

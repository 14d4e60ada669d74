// Records ten boards in real time while 200 random faults strike them, and counts what each fault has cost.

#include <fmt/core.h>

#include <cmath>
#include <csignal>
#include <future>

#include "core/base/random.h"
#include "core/record/formats.h"
#include "core/record/tactus/database.h"
#include "tests/support/board.h"
#include "tests/support/program.h"
#include "tests/support/stallable_disk.h"

namespace tactus::test {
namespace {

namespace fs = std::filesystem;

constexpr double rate_hz = 250;
constexpr int boards = 10;
constexpr int faults_a_board = 20;

/// A gap's length is told by the host's clock.
constexpr double placing_tolerance_s = 0.1;

enum class Kind : uint8_t { kill, unplug, stall, full_disk, deletion, lock };
constexpr std::array kind_names{"kill", "unplug", "stall", "full disk", "deletion", "lock"};

/// In the board's sample numbers. A kill lasts until the next recorder is started.
struct Fault {
    Kind kind;
    int64_t first;
    int64_t end;
    double lost_s = 0;  ///< beyond the fault itself

    bool takes_samples_away() const { return kind == Kind::kill || kind == Kind::unplug; }
};

void sleep_s(double seconds) {
    std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
}

/// One board that prints its samples' numbers, and its recorder.
class Soak {
public:
    Soak(uint64_t seed, const StallableDisk& disk) : random_(seed), disk_(disk) {}

    std::vector<Fault> run() {
        start_recorder();
        for (int i = 0; i < faults_a_board; ++i) {
            sleep_s(random_.uniform(1.5, 3));
            Fault& fault =
                faults_.emplace_back(Fault{static_cast<Kind>(random_.below(kind_names.size())), board_.samples()});
            strike(fault.kind, random_.uniform(0.2, 5));
            fault.end = board_.samples();
        }
        sleep_s(2);
        std::vector<bool> is_kept(board_.samples());
        sleep_s(0.3);
        recorder_->signal(SIGINT);
        EXPECT_EQ(recorder_->finish().status, 0);
        for (const auto& entry : fs::recursive_directory_iterator(folder_ / "")) {
            if (entry.path().extension() == ".tactus") read(entry.path(), is_kept);
        }
        count_losses(is_kept);
        return faults_;
    }

private:
    void start_recorder() {
        path_ = folder_ / fmt::format("{}/night.tactus", faults_.size());
        fs::create_directories(path_.parent_path());
        recorder_.emplace(std::vector<std::string>{"monitor", "--source", board_.source(rate_hz), "--out", path_});
    }

    void strike(Kind kind, double seconds) {
        std::error_code ignored;
        std::optional<Database> other;
        switch (kind) {
            case Kind::kill:
                recorder_->signal(SIGKILL);
                recorder_->finish();

                // A real port drops what was unread at its last close, and a pseudo-terminal does not.
                board_.unplug();
                board_.plug_in();
                return start_recorder();
            case Kind::deletion:
                fs::remove_all(random_.below(2) == 0 ? path_ : path_.parent_path(), ignored);
                return;
            case Kind::unplug:
                board_.unplug();
                break;
            case Kind::stall:
                disk_.stall(folder_ / "");
                break;
            case Kind::full_disk:
                disk_.fail(folder_ / "", ENOSPC);
                break;
            case Kind::lock:
                other.emplace(path_, Database::Access::write).execute("BEGIN IMMEDIATE");
                break;
        }
        sleep_s(seconds);
        disk_.resume(folder_ / "");
        if (kind == Kind::unplug) board_.plug_in();
    }

    /// Every sample must be there once and in its place, and every hole must be a gap with a cause.
    static void read(const fs::path& path, std::vector<bool>& is_kept) {
        const auto record = open_record(path);
        EXPECT_THAT(record->info().warnings, testing::IsEmpty());
        const std::vector<double> values = record->read_all(0);
        const Database file(path, Database::Access::read);
        auto cause = file.prepare("SELECT 1 FROM gaps WHERE first_sample <= ?1 AND ?1 < end_sample AND cause != ''");
        std::optional<int64_t> last;
        for (int64_t i = 0; i < std::ssize(values); ++i) {
            if (std::isnan(values[i])) {
                EXPECT_TRUE(cause.with(i).step()) << path << ' ' << i;
                continue;
            }
            if (last) {
                const auto distance = static_cast<double>(i - *last);
                EXPECT_NEAR(values[i] - values[*last], distance, distance == 1 ? 0 : placing_tolerance_s * rate_hz)
                    << path;
            }
            last = i;
            if (const auto number = static_cast<size_t>(values[i]); number < is_kept.size()) is_kept[number] = true;
        }
    }

    /// A lost sample is put down to the nearest fault.
    void count_losses(const std::vector<bool>& is_kept) {
        for (int64_t n = 0; n < std::ssize(is_kept); ++n) {
            if (is_kept[n]) continue;
            const auto distance = [n](const Fault& fault) {
                return std::max({fault.first - n, n - fault.end, int64_t{0}});
            };
            Fault& fault = *std::ranges::min_element(faults_, {}, distance);
            if (distance(fault) > 0 || !fault.takes_samples_away()) fault.lost_s += 1 / rate_hz;
        }
    }

    Random random_;
    const StallableDisk& disk_;
    Folder folder_;
    Board board_{rate_hz, [](int64_t sample) { return std::to_string(sample); }};
    fs::path path_;
    std::optional<Program> recorder_;
    std::vector<Fault> faults_;
};

TEST(Soak, NoFaultCostsMoreThanASecond) {
    const StallableDisk disk;
    std::vector<std::future<std::vector<Fault>>> soaks;
    soaks.reserve(boards);
    for (int seed = 0; seed < boards; ++seed)
        soaks.push_back(std::async(std::launch::async, [&disk, seed] { return Soak(seed, disk).run(); }));
    std::array<std::vector<double>, kind_names.size()> losses_s;
    for (auto& soak : soaks) {
        for (const Fault& fault : soak.get()) losses_s[static_cast<size_t>(fault.kind)].push_back(fault.lost_s);
    }
    fmt::print("fault,count,worst_loss_s\n");
    for (size_t kind = 0; kind < kind_names.size(); ++kind) {
        fmt::print("{},{},{:.3f}\n", kind_names[kind], losses_s[kind].size(), std::ranges::max(losses_s[kind]));
        EXPECT_LE(std::ranges::max(losses_s[kind]), 1) << kind_names[kind];
    }
}

}  // namespace
}  // namespace tactus::test

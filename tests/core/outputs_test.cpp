#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include <csignal>

#include "core/record/formats.h"
#include "tests/support/files.h"
#include "tests/support/stallable_disk.h"

namespace tactus::test {
namespace {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

class Outputs : public testing::Test {
protected:
    void write(const std::string& name, double value = 1, bool is_annotated = true) const {
        MemoryRecord record("made", {{"II", "mV", 250, 200}}, {std::vector(50'000, value)});
        if (is_annotated) record.set_annotations({{value, 'N'}});
        format_for_writing(name).write(record, folder / name);
    }

    std::map<std::string, std::string> files() const {
        std::map<std::string, std::string> all;
        for (const std::string& name : folder.names()) all[name] = contents_of(folder / name);
        return all;
    }

    void expect_refusal(const std::function<void()>& action, const std::string& file, const std::string& words) const {
        const auto before = files();
        EXPECT_THAT(refusal(action), AllOf(HasSubstr(file), HasSubstr(words)));
        EXPECT_TRUE(files() == before) << file;
    }

    Folder folder;
};

constexpr std::array names{"a.hea", "a.edf", "a.bdf", "a.csv", "a.tactus"};

TEST_F(Outputs, ACompanionThatIsSomeoneElsesIsRefused) {
    for (const auto& [out, other] : {std::pair("thesis.hea", "thesis.dat"),
                                     {"thesis.hea", "thesis.atr"},
                                     {"thesis.csv", "thesis.annotations.csv"}}) {
        folder.write(other, "Chapter 1");
        expect_refusal([this, name = out] { write(name); }, other, "is in the way");
        fs::remove(folder / other);
    }
}

TEST_F(Outputs, AnEarlierExportIsReplacedWholeUnlessAnyPartIsWriteProtected) {
    for (const std::string name : names) {
        write(name);
        for (const std::string& part : folder.names()) {
            fs::permissions(folder / part, fs::perms::owner_read);
            expect_refusal([&] { write(name, 2); }, part, "write-protected");
            fs::permissions(folder / part, fs::perms::owner_write, fs::perm_options::add);
        }
        write(name, 2, false);
        const auto record = open_record(folder / name);
        EXPECT_NEAR(record->read_all(0).at(9), 2, 0.001) << name;
        EXPECT_THAT(own_annotations(*record), testing::IsEmpty()) << name;
        for (const std::string& part : folder.names()) fs::remove(folder / part);
    }
}

TEST_F(Outputs, NoFileOfTheInputIsReplacedByAnyName) {
    write("100.hea");
    fs::copy(folder / "100.hea", folder / "b.hea");
    fs::create_hard_link(folder / "100.dat", folder / "linked.edf");
    fs::create_symlink("100.dat", folder / "alias.csv");
    const auto input = open_record(folder / "b.hea");
    for (const std::string name : {"100.hea", "b.hea", "linked.edf", "alias.csv"})
        expect_refusal([&] { format_for_writing(name).write(*input, folder / name); }, "", "the record being read");
}

TEST_F(Outputs, AWfdbNameIsOneThatItsOwnToolsAccept) {
    expect_refusal([&] { write("my ecg.v2.hea"); }, "my ecg.v2.hea", "try my_ecg_v2.hea");
    expect_refusal([&] { write("Пётр.hea"); }, "Пётр.hea", "a WFDB name");
    expect_refusal([&] { write(std::string(51, 'a') + ".hea"); }, ".hea", "up to 50");
}

TEST_F(Outputs, AFaultAtAnyWriteOrSyncLeavesTheEarlierFilesAndNoOther) {
    const StallableDisk disk;
    for (const std::string name : names) {
        write(name);
        const auto before = files();
        disk.fail_syncs(folder / "");
        EXPECT_THAT(refusal([&] { write(name, 2); }), HasSubstr(name.substr(0, 2))) << name;
        for (int passing = 0;; ++passing) {
            disk.resume();
            ASSERT_TRUE(files() == before) << name << " after " << passing;
            disk.fail(folder / "", ENOSPC, passing);
            if (refusal([&] { write(name, 2); }).empty()) break;
        }
        disk.resume();
        const auto record = open_record(folder / name);
        EXPECT_NEAR(record->read_all(0).back(), 2, 0.001) << name;
        EXPECT_EQ(own_annotations(*record).at(0).time_s, 2) << name;
        for (const std::string& part : folder.names()) fs::remove(folder / part);
    }
}

/// As on FAT and NFS.
void refuse_unnamed_files() {
    std::vector<sock_filter> steps{BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
                                   BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_openat, 0, 3),
                                   BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args[2])),
                                   BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, O_TMPFILE & ~O_DIRECTORY, 0, 1),
                                   BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EOPNOTSUPP),
                                   BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)};
    const sock_fprog program{static_cast<uint16_t>(steps.size()), steps.data()};
    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
    prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program);
}

void write_until_signal(const Folder& folder, int signal) {
    const bool is_caught = signal != SIGKILL;
    if (is_caught) refuse_unnamed_files();
    std::signal(signal, SIG_DFL);
    clean_up_at_signals();
    StagedFile file(folder / "a.edf");
    file.write(std::string(100'000, 'x'));
    if (folder.names().size() == (is_caught ? 1 : 0)) std::raise(signal);
}

TEST_F(Outputs, NoPartOutlivesASignal) {
    for (const int signal : {SIGKILL, SIGINT, SIGTERM, SIGHUP, SIGPIPE}) {
        EXPECT_EXIT(write_until_signal(folder, signal), testing::KilledBySignal(signal), "");
        EXPECT_THAT(folder.names(), ElementsAre());
    }
}

}  // namespace
}  // namespace tactus::test

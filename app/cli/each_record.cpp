#include "app/cli/each_record.h"

#include <unistd.h>

#include <mutex>
#include <utility>

#include "app/cli/command.h"
#include "app/cli/progress_line.h"
#include "core/base/input_error.h"
#include "core/base/parallel.h"

namespace tactus::cli {
namespace {

std::optional<std::string> reporting_failure(const std::string& path, const std::function<std::string()>& job) {
    try {
        return job();
    } catch (const InputError& error) {
        report(error.what());
    } catch (const std::bad_alloc&) {
        report(InputError::out_of_memory(path).what());
    } catch (const std::exception& error) {
        report(fmt::format("{}: {}", path, error.what()));
    }
    return std::nullopt;
}

}  // namespace

int print_each_record(std::span<const std::string> paths, size_t threads, const RecordJob& job) {
    const size_t records = paths.size();
    std::vector<std::optional<std::string>> texts(records);
    size_t printed = 0;
    size_t done = 0;
    int status = 0;
    double total_done = 0;
    ProgressLine progress;
    std::mutex mutex;
    for_each_in_parallel(records, threads, [&](size_t index) {
        double own_done = 0;
        const auto note_share_done = [&](double share) {
            if (share < 1 && share < own_done + 0.005) return;
            const std::scoped_lock lock(mutex);
            total_done += share - std::exchange(own_done, share);
            progress.show(done, records, total_done / static_cast<double>(records));
        };
        std::optional<std::string> text = reporting_failure(paths[index], [&] { return job(index, note_share_done); });
        note_share_done(1);
        const std::scoped_lock lock(mutex);
        ++done;
        if (!text) status = 1;
        texts[index] = std::move(text).value_or("");
        if (texts[printed] && isatty(STDOUT_FILENO) == 1) progress.erase();
        for (; printed < records && texts[printed]; texts[printed++].reset()) fmt::print("{}", *texts[printed]);
        std::fflush(stdout);
    });
    return status;
}

}  // namespace tactus::cli

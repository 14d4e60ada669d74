#include "core/record/text/table_record.h"

#include <algorithm>

namespace tactus::text {
namespace {

class TableRecord : public Record {
public:
    TableRecord(RecordInfo info, std::vector<std::vector<double>> columns, std::vector<RowRun> runs)
        : columns_(std::move(columns)), runs_(std::move(runs)) {
        info_ = std::move(info);
        info_.samples.assign(columns_.size(), sample_of_row(runs_, columns_[0].size() - 1) + 1);
    }

private:
    void read_within(size_t channel, int64_t first, std::span<double> out) override {
        const std::vector<double>& column = columns_[channel];
        const int64_t end = first + std::ssize(out);
        for (auto run = std::ranges::upper_bound(runs_, first, {}, &RowRun::sample) - 1;
             run != runs_.end() && run->sample < end; ++run) {
            const auto rows = static_cast<int64_t>((run + 1 == runs_.end() ? column.size() : run[1].row) - run->row);
            const int64_t from = std::max(first, run->sample);
            const int64_t count = std::min(end, run->sample + rows) - from;
            if (count > 0) std::copy_n(&column[run->row + (from - run->sample)], count, &out[from - first]);
        }
    }

    std::vector<std::vector<double>> columns_;
    std::vector<RowRun> runs_;
};

}  // namespace

int64_t sample_of_row(std::span<const RowRun> runs, size_t row) {
    const RowRun& run = *(std::ranges::upper_bound(runs, row, {}, &RowRun::row) - 1);
    return run.sample + static_cast<int64_t>(row - run.row);
}

std::unique_ptr<Record> make_table_record(RecordInfo info, std::vector<std::vector<double>> columns,
                                          std::vector<RowRun> runs) {
    return std::make_unique<TableRecord>(std::move(info), std::move(columns), std::move(runs));
}

}  // namespace tactus::text

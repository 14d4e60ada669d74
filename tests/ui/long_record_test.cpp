#include <QPlainTextEdit>

#include "core/analysis/interpret_record.h"
#include "core/review/analysis_bytes.h"
#include "tests/ui/review.h"

namespace tactus::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::StartsWith;

/// A record of two segments, and an empty cache.
class LongRecord : public Review {
protected:
    static constexpr double cut_s = 7168;

    LongRecord() {
        static const Ecg ecg = simulate({.rate_hz = 100}, 9000);
        MemoryRecord record("patient", ecg.channels, ecg.leads);
        format_for_writing(path).write(record, path);
        fs::remove_all(cache);
    }

    /// The window hears no more of the analysis until `look` returns. False if nothing provisional was shown.
    bool open_and_look(const std::function<void()>& look = [] {}) {
        window.resize(1280, 720);
        window.show();
        EXPECT_TRUE(QTest::qWaitForWindowActive(&window));
        return look_during([&] { window.review(ui::qstring(path)); }, look);
    }

    bool look_during(const std::function<void()>& begin, const std::function<void()>& look) {
        bool has_looked = false;
        const QObject listener;
        QObject::connect(&document(), &ui::Document::findings_came, &listener, [&] {
            if (document().is_provisional() && !std::exchange(has_looked, true)) look();
        });
        begin();
        EXPECT_TRUE(soon([&] { return document().doing().isEmpty(); }));
        return has_looked;
    }

    bool is_cached() const {
        return soon([&] { return fs::exists(cache) && !fs::is_empty(cache); });
    }

    std::string last_row(const char* name) {
        const auto& list = part<QTreeWidget>(name);
        return list.topLevelItem(list.topLevelItemCount() - 1)->text(0).toStdString();
    }

    void label_as_v(size_t index) {
        paper().centre_on(beat(index).time_s);
        paper().repaint();
        QTest::mouseClick(&paper(), Qt::LeftButton, {}, label_at(beat(index).time_s));
        QTest::keyClick(&paper(), Qt::Key_V);
    }

    /// How much of the trend is inked, at that moment of the record and above its events.
    int ink_in_trend(double time_s) {
        const QImage trend = part<QWidget>("overview").grab().toImage();
        const int left = 64 + qRound((trend.width() - 64) * time_s / 9000);
        int inked = 0;
        for (int x = left; x < left + 16; ++x)
            inked += trend.pixelColor(x, trend.height() - 22) != ui::screen_ink().paper;
        return inked;
    }

    fs::path cache = fs::path(std::getenv("XDG_CACHE_HOME")) / "tactus/analyses";
};

TEST_F(LongRecord, ShowsItsFirstSegmentAsProvisionalAndEndsAsTheAnalysisDoes) {
    ASSERT_TRUE(open_and_look([&] {
        EXPECT_TRUE(part<QLabel>("provisional").isVisible());
        EXPECT_THAT(text("provisional"), StartsWith("Provisional: 1:59:28 of 2:30:00 analysed"));
        EXPECT_EQ(result("Analysed"), "1:59:28 of 2:30:00");
        EXPECT_EQ(result("Mean"), "80 /min");
        EXPECT_NEAR(std::stoi(result("Beats")), cut_s * 80 / 60, 30);
        EXPECT_EQ(result("Pauses"), "0");
        EXPECT_EQ(result("RMSSD"), "---");
        EXPECT_EQ(ink_in_trend(3000), 0);
        EXPECT_GT(ink_in_trend(8500), 0);
        click("next");
        EXPECT_EQ(text("review_message"), "None so far. Not analysed yet from 1:59:28.");
        click("events_tab");
        EXPECT_EQ(last_row("events"), "Not analysed yet from 1:59:28");
        click("hours_tab");
        EXPECT_EQ(part<QTreeWidget>("hours").topLevelItemCount(), 4);
        EXPECT_EQ(last_row("hours"), "Not analysed yet from 1:59:28");
    }));
    EXPECT_FALSE(part<QLabel>("provisional").isVisible());
    EXPECT_EQ(text("review_message"), "");
    EXPECT_EQ(last_row("hours"), "All");
    EXPECT_EQ(ink_in_trend(8500), 0);
    const Interpretation expected = *interpret_record(*open_record(path), std::array<size_t, 1>{0});
    EXPECT_EQ(review::pack_analysis(document().interpretation()), review::pack_analysis(expected));
}

TEST_F(LongRecord, NothingProvisionalIsCorrectedSignedOrWrittenButAConclusionIsKept) {
    ASSERT_TRUE(open_and_look([&] {
        label_as_v(3);
        EXPECT_THAT(text("review_message"), HasSubstr("once the analysis is complete"));
        EXPECT_FALSE(document().can_undo());
        click("report_tab");
        for (const char* button : {"sign", "write_report", "report", "export", "corrections_menu"})
            EXPECT_FALSE(part<QPushButton>(button).isEnabled()) << button;
        QTest::keyClicks(&part<QPlainTextEdit>("conclusion"), "Sinus");
        click("paper_tab");
    }));
    EXPECT_EQ(document().interpretation().reading.conclusion, "Sinus");
    EXPECT_EQ(beat(3).label, 'N');
    EXPECT_EQ(text("review_message"), "");
    label_as_v(3);
    EXPECT_EQ(beat(3).label, 'V');
    click("report_tab");
    for (const char* button : {"sign", "write_report", "report", "export"})
        EXPECT_TRUE(part<QPushButton>(button).isEnabled()) << button;
}

TEST_F(LongRecord, StoppingDropsWhatIsProvisional) {
    ASSERT_TRUE(open_and_look([&] { click("cancel"); }));
    EXPECT_THAT(document().interpretation().beats, testing::IsEmpty());
    EXPECT_EQ(last_row("results"), "Not analysed yet");
    EXPECT_FALSE(part<QLabel>("provisional").isVisible());
    EXPECT_FALSE(part<QPushButton>("report").isEnabled());
    EXPECT_GT(ink_in_trend(3000), 0);

    // Nothing was cached, and a finished analysis comes back if the next one is stopped.
    ASSERT_TRUE(look_during([&] { click("analyse"); }, [] {}));
    const std::string beats = result("Beats");
    ASSERT_TRUE(is_cached());
    fs::remove_all(cache);
    ASSERT_TRUE(look_during([&] { click("analyse"); }, [&] { click("cancel"); }));
    EXPECT_TRUE(document().is_analyzed());
    EXPECT_EQ(result("Beats"), beats);
}

TEST_F(LongRecord, OpensAgainFromTheCacheWithItsCorrectionsUntilASampleChanges) {
    ASSERT_TRUE(open_and_look());
    label_as_v(3);
    const std::string corrected = review::pack_analysis(document().interpretation());
    ASSERT_TRUE(is_cached());
    EXPECT_FALSE(open_and_look());
    EXPECT_EQ(review::pack_analysis(document().interpretation()), corrected);
    click("undo");
    EXPECT_EQ(beat(3).label, 'N');

    const std::string samples = folder / "patient.dat";
    const fs::file_time_type modified = fs::last_write_time(samples);
    std::string bytes = contents_of(samples);
    bytes[bytes.size() / 3] ^= 1;
    folder.write("patient.dat", bytes);
    fs::last_write_time(samples, modified);
    EXPECT_TRUE(look_during([&] { click("analyse"); }, [] {}));
}

TEST_F(LongRecord, AStalledCacheHoldsNothingUp) {
    stall(cache);
    open_and_look();
    ASSERT_TRUE(soon([&] { return blocked_calls() == 1; }));
    window.review(ui::qstring(folder.write("other.csv", "time_s,II\n0,1\n0.01,2\n")));
    EXPECT_TRUE(soon([&] { return document().info().duration_s() < 1 && document().is_analyzed(); }));
}

}  // namespace
}  // namespace tactus::test

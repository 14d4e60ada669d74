// What goes on paper and into a PDF.
#include <gmock/gmock.h>

#include <random>

#include "ui/paper/polyline.h"
#include "ui/paper/report_strips.h"

namespace tactus::test {
namespace {

TEST(Polyline, ASimplifiedLinePassesNearEveryPoint) {
    std::mt19937 random(1);
    for (const double noise : {0.0, 0.3, 1.0, 30.0}) {
        std::uniform_real_distribution<double> jitter(-noise, noise);
        QPolygonF points;
        for (int i = 0; i < 500; ++i)
            points << QPointF(0.7 * i, 40 * std::sin(i / 50.0) + (i == 200 ? 9 : 0) + jitter(random));
        const QPolygonF kept = ui::simplified(points, 1);
        ASSERT_EQ(kept.front(), points.front());
        ASSERT_EQ(kept.back(), points.back());
        for (const QPointF point : points.mid(1)) {
            const auto after = std::ranges::lower_bound(kept, point.x(), {}, &QPointF::x);
            const QPointF before = *(after - 1);
            const double share = (point.x() - before.x()) / (after->x() - before.x());
            ASSERT_NEAR(std::lerp(before.y(), after->y(), share), point.y(), 1 + 1e-9);
        }
        EXPECT_EQ(kept.size() < points.size() / 5, noise < 1) << noise;
    }
    EXPECT_TRUE(ui::simplified({}, 1).isEmpty());
}

TEST(ReportStrips, ARunThatIsTheWorstOfTwoKindsIsPrintedOnce) {
    Interpretation found{.duration_s = 100};
    found.events = {{EventKind::vt, 20, 23}, {EventKind::v_run, 20.1, 22.8}, {EventKind::couplet, 50, 50.4}};
    const std::vector<ChosenStrip> strips = ui::usual_strips(found, results_of(found), {});
    ASSERT_EQ(strips.size(), 2U);
    EXPECT_EQ(strips[0].span.start_s, 20);
    EXPECT_THAT(strips[0].caption, testing::ContainsRegex("tachycardia.* · .*[Rr]un"));
    EXPECT_EQ(strips[1].span.start_s, 50);
}

}  // namespace
}  // namespace tactus::test

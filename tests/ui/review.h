// The fixture for tests of the Review page.
#pragma once

#include <QDropEvent>
#include <QLineEdit>
#include <QMimeData>
#include <QTreeWidget>

#include "core/record/clip.h"
#include "tests/support/signals.h"
#include "tests/support/stallable_disk.h"
#include "tests/ui/window.h"
#include "ui/review/review_page.h"

namespace tactus::test {

class Review : protected StallableDisk, public Window {
protected:
    ~Review() override { resume(); }

    void write(const char* button, const std::string& file) {
        click(button);
        part<QLineEdit>("out").setText(ui::qstring(file));
        click("go");
    }

    /// The file's own annotations are the truth, but for one beat that they call V.
    void open_patient(const PatientSettings& patient = clean(), double duration_s = 40,
                      const std::vector<size_t>& leads = {1, 6}) {
        const Ecg ecg = simulate(patient, duration_s, leads);
        MemoryRecord whole("patient", ecg.channels, ecg.leads);
        ClipChoice choice;
        for (const TrueBeat& beat : ecg.truth)
            choice.annotations.push_back({beat.r_s, choice.annotations.size() == 30 ? 'V' : 'N'});
        Clip clip(whole, choice);
        format_for_writing(path).write(clip, path);
        drop(path);
        ASSERT_TRUE(soon([&] { return document().is_analyzed(); }));
        paper().repaint();
    }

    void drop(const std::string& file) {
        window.resize(1280, 720);
        window.show();
        ASSERT_TRUE(QTest::qWaitForWindowActive(&window));
        QMimeData files;
        files.setUrls({QUrl::fromLocalFile(ui::qstring(file))});
        QDragEnterEvent enter({9, 9}, Qt::CopyAction, &files, {}, {});
        QDropEvent let_go({9, 9}, Qt::CopyAction, &files, {}, {});
        for (QEvent* event : std::array<QEvent*, 2>{&enter, &let_go}) QCoreApplication::sendEvent(&window, event);
    }

    const ui::Document& document() { return part<ui::ReviewPage>("review").document(); }
    ui::PaperView& paper() { return part<ui::PaperView>("paper"); }
    const CompactBeat& beat(size_t index) { return document().interpretation().beats.at(index); }
    QPoint label_at(double time_s) { return {qRound(paper().lanes().at(0).x_of(time_s)), 10}; }

    void drag(QPoint from, QPoint to) {
        QTest::mousePress(&paper(), Qt::LeftButton, {}, from);
        QTest::mouseMove(&paper(), to);
        QTest::mouseRelease(&paper(), Qt::LeftButton, {}, to);
    }

    void correct(QPoint point, const QString& entry) {
        QContextMenuEvent event(QContextMenuEvent::Mouse, point, point);
        QCoreApplication::sendEvent(&paper(), &event);
        auto& menu = part<QMenu>("corrections");
        for (QAction* action : menu.actions()) {
            if (action->text() == entry) action->trigger();
        }
        menu.close();
    }

    std::string result(const QString& name) {
        const QList<QTreeWidgetItem*> rows = part<QTreeWidget>("results").findItems(name, Qt::MatchStartsWith);
        return rows.isEmpty() ? "" : rows[0]->text(1).toStdString();
    }

    std::string path = folder / "patient.hea";
};

}  // namespace tactus::test

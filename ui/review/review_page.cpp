#include "ui/review/review_page.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QFileDialog>
#include <QLabel>
#include <QMenu>
#include <QProgressBar>
#include <QPushButton>

#include "ui/paper/wording.h"
#include "ui/review/dialogs.h"
#include "ui/review/findings_panel.h"
#include "ui/review/trend_bar.h"
#include "ui/shared/patient_type_box.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int most_recent = 10;

enum class Target : uint8_t { event, ventricular, supraventricular, note, difference };

QComboBox* make_choice(const char* name, const QString& title, const QStringList& entries) {
    auto* box = new QComboBox;
    box->setObjectName(name);
    box->setAccessibleName(title);
    box->setToolTip(title);
    box->setFocusPolicy(Qt::TabFocus);
    box->addItems(entries);
    return box;
}

QHBoxLayout& row_in(QFrame& bar) {
    bar.setObjectName("bar");
    auto* row = new QHBoxLayout(&bar);
    row->setContentsMargins(14, 6, 14, 6);
    row->setSpacing(6);
    return *row;
}

std::vector<double> times_of(const Document& document, Target target) {
    std::vector<double> times_s;
    const auto add = [&](const auto& things, const auto& is_wanted, const auto& time_of) {
        for (const auto& thing : things) {
            if (is_wanted(thing)) times_s.push_back(std::invoke(time_of, thing));
        }
    };
    const auto any = [](const auto&) { return true; };
    const Interpretation& interpretation = document.interpretation();
    if (target == Target::event) add(interpretation.events, any, &Event::start_s);
    if (target == Target::ventricular || target == Target::supraventricular)
        add(
            interpretation.beats,
            [&](const CompactBeat& beat) { return beat.label == (target == Target::ventricular ? 'V' : 'S'); },
            &CompactBeat::time_s);
    if (target == Target::note) {
        add(interpretation.notes, any, &Annotation::time_s);
        add(
            document.own_annotations(), [](const Annotation& a) { return !a.text.empty(); }, &Annotation::time_s);
    }
    if (target == Target::difference && document.comparison())
        add(document.comparison()->disagreements, any, &review::Disagreement::time_s);
    std::ranges::sort(times_s);
    return times_s;
}

}  // namespace

ReviewPage::ReviewPage(SettingsFile& settings, const StoredDevices& devices)
    : settings_(settings),
      document_(devices.store().corrections_folder()),
      paper_(new PaperView(document_, [this, &devices] { return pixels_per_mm(*this, devices.screen_factor()); })),
      editor_(new PaperEditor(document_, *paper_)),
      outputs_(new OutputList),
      name_(make_label({}, "heading")),
      message_(make_label({}, "review_message")),
      progress_(new QProgressBar),
      layout_(make_choice("paper_layout", tr("Layout"), {tr("Strip"), tr("12 leads"), tr("Full disclosure")})),
      channel_(make_choice("paper_channel", tr("The channels to show, and to analyse again"), {tr("All channels")})),
      target_(make_choice("jump_target", tr("What to jump to"),
                          {tr("Event"), tr("V beat"), tr("S beat"), tr("Note"), tr("Difference")})) {
    setObjectName("review");
    setFocusProxy(paper_);
    auto* findings = new FindingsPanel(document_, *editor_);
    findings->setFixedWidth(360);
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins({});
    grid->setSpacing(0);
    grid->addWidget(make_file_bar(), 0, 0, 1, 2);
    grid->addWidget(outputs_, 1, 0, 1, 2);
    grid->addWidget(new TrendBar(document_, *paper_), 2, 0);
    grid->addWidget(paper_, 3, 0);
    grid->addWidget(findings, 2, 1, 2, 1);
    grid->addWidget(make_view_bar(), 4, 0, 1, 2);
    grid->setRowStretch(3, 1);
    connect(findings, &FindingsPanel::moment_chosen, this, &ReviewPage::go_to);
    connect(&document_, &Document::opened, this, &ReviewPage::take_record);
    connect(&document_, &Document::changed, this, &ReviewPage::show_state);
    connect(&document_, &Document::progressed, this, &ReviewPage::show_state);
    connect(paper_, &PaperView::moved, this, &ReviewPage::show_state);
    connect(&document_, &Document::said, this, [this](const QString& message) {
        message_->setText(message);
        message_->setToolTip("<p>" + message.toHtmlEscaped());
    });
    connect(&document_, &Document::rate_needed, this,
            [this](const QString& path, const QString& why) { ask_for_rate(document_, path, why, this); });
    show_state();
}

/// The children look at the document, and would otherwise outlive it.
ReviewPage::~ReviewPage() {
    qDeleteAll(findChildren<QWidget*>(Qt::FindDirectChildrenOnly));
}

QPushButton* ReviewPage::add_button(QBoxLayout& row, const QString& text, const char* name, const QKeySequence& key,
                                    const QString& help, const std::function<void()>& act) {
    QPushButton* button = make_key_button(text, name, key, help);
    connect(button, &QPushButton::clicked, this, act);
    row.addWidget(button);
    return button;
}

QWidget* ReviewPage::make_file_bar() {
    auto* bar = new QFrame;
    QHBoxLayout& row = row_in(*bar);
    QPushButton* opener =
        make_key_button(tr("Open"), "open_record", QKeySequence("Ctrl+Shift+O"), tr("A record, or one of the last"));
    opener->setProperty("hasMenu", true);
    opener->setMenu(new QMenu(opener));
    fill_open_menu(*opener->menu());
    connect(&document_, &Document::opened, this, [this, opener] {
        QStringList recent = settings_.value("review/recent").toStringList();
        recent.prepend(QFileInfo(qstring(document_.info().origin)).absoluteFilePath());
        recent.removeDuplicates();
        settings_.set("review/recent", recent.mid(0, most_recent));
        fill_open_menu(*opener->menu());
    });
    row.addWidget(opener);
    row.addWidget(name_);
    message_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    set_text_colour(*message_, colour::technical);
    row.addSpacing(8);
    row.addWidget(message_, 1);
    progress_->setTextVisible(false);
    progress_->setFixedWidth(140);
    row.addWidget(progress_);
    cancel_ = add_button(row, {}, "cancel", QKeySequence("Ctrl+."), tr("Stop this"), [this] { document_.cancel(); });
    QComboBox* type = make_patient_type_box("review_patient_type");
    type->setFocusPolicy(Qt::TabFocus);
    row.addWidget(type);
    const auto analyze = [this] {
        message_->clear();
        document_.analyze(channel_->currentIndex() > 0 ? std::to_string(channel_->currentIndex() - 1) : "");
    };
    connect(type, &QComboBox::currentIndexChanged, this, [this, analyze](int index) {
        document_.set_patient_type(static_cast<PatientType>(index));
        if (document_.is_open()) analyze();
    });
    analyze_ = add_button(row, tr("Analyse"), "analyse", Qt::Key_F5,
                          tr("Again, on the channels that are chosen below; corrections stay"), analyze);
    for (const bool is_report : {false, true}) {
        writers_.push_back(add_button(
            row, is_report ? tr("Report…") : tr("Export…"), is_report ? "report" : "export",
            QKeySequence(is_report ? "Ctrl+Shift+P" : "Ctrl+E"),
            is_report ? tr("A PDF at true scale") : tr("All or the selection, as EDF+, WFDB or CSV"),
            [this, is_report] { ask_what_to_write(document_, *outputs_, editor_->selection(), is_report, this); }));
    }
    return bar;
}

void ReviewPage::fill_open_menu(QMenu& menu) {
    menu.clear();
    const QStringList recent = settings_.value("review/recent").toStringList();
    menu.addAction(tr("Choose a file…"), this, [this, recent] {
        const QString path = QFileDialog::getOpenFileName(
            this, tr("Open a record"), recent.isEmpty() ? QString() : QFileInfo(recent[0]).path(),
            tr("Records (*.hea *.edf *.bdf *.csv *.txt *.tsv *.wav *.tactus);;All files (*)"));
        if (!path.isEmpty()) open(path);
    });
    menu.addSeparator();
    for (const QString& path : recent) menu.addAction(button_text(path), this, [this, path] { open(path); });
}

QWidget* ReviewPage::make_view_bar() {
    auto* bar = new QFrame;
    QHBoxLayout& row = row_in(*bar);
    QComboBox* gain = make_choice("paper_gain", tr("Gain"), {tr("Auto gain")});
    for (const double mm : {2.5, 5.0, 10.0, 20.0, 40.0}) gain->addItem(tr("%1 mm/mV").arg(mm), mm);
    channel_->setFixedWidth(140);
    for (QComboBox* box : {layout_, channel_, gain}) row.addWidget(box);
    connect(layout_, &QComboBox::activated, this,
            [this](int index) { paper_->set_paper_layout(static_cast<PaperLayout>(index)); });
    connect(channel_, &QComboBox::currentIndexChanged, this,
            [this](int index) { paper_->set_channel(index > 0 ? std::optional<size_t>(index - 1) : std::nullopt); });
    connect(gain, &QComboBox::currentIndexChanged, this, [this, gain](int index) {
        paper_->set_gain(index > 0 ? std::optional(gain->currentData().toDouble()) : std::nullopt);
    });
    gain->setCurrentIndex(gain->findData(10.0));
    row.addSpacing(10);
    add_button(row, "−", "zoom_out", Qt::Key_Minus, tr("Zoom out; Ctrl and the wheel do too"),
               [this] { paper_->zoom(2, paper_->middle_s()); });
    speed_ = add_button(row, {}, "zoom_usual", Qt::Key_0, tr("Back to 25 mm/s"), [this] { paper_->reset_zoom(); });
    speed_->setFixedWidth(108);
    add_button(row, "+", "zoom_in", Qt::Key_Plus, tr("Zoom in"), [this] { paper_->zoom(0.5, paper_->middle_s()); });
    add_button(row, tr("Whole"), "zoom_whole", Qt::Key_W, tr("All of the record"), [this] { paper_->zoom(1e9, 0); });
    row.addStretch();
    add_button(row, "‹", "previous", Qt::Key_K, tr("The one before"), [this] { jump(-1); });
    row.addWidget(target_);
    add_button(row, "›", "next", Qt::Key_J, tr("The next one"), [this] { jump(1); });
    row.addStretch();
    undo_ = add_button(row, tr("Undo"), "undo", QKeySequence("Ctrl+Z"), tr("The last correction"),
                       [this] { document_.undo(); });
    redo_ = add_button(row, tr("Redo"), "redo", QKeySequence("Ctrl+Shift+Z"), tr("What was undone"),
                       [this] { document_.redo(); });
    return bar;
}

void ReviewPage::take_record() {
    const RecordInfo& info = document_.info();
    const QString file = QFileInfo(qstring(info.origin)).fileName();
    name_->setText(fontMetrics().elidedText(
        info.patient.empty() ? file : file + " · " + qstring(info.patient).simplified(), Qt::ElideRight, 280));
    message_->clear();
    visited_s_.reset();
    channel_->setCurrentIndex(0);
    while (channel_->count() > 1) channel_->removeItem(1);
    for (const Channel& channel : info.channels) channel_->addItem(qstring(channel.name));
    layout_->setItemData(static_cast<int>(PaperLayout::twelve_leads),
                         paper_->twelve_leads().empty() ? QVariant(0) : QVariant(), Qt::UserRole - 1);
}

void ReviewPage::show_state() {
    const bool is_busy = !document_.doing().isEmpty();
    progress_->setVisible(is_busy);
    progress_->setValue(qRound(100 * document_.progress()));
    cancel_->setVisible(is_busy);
    cancel_->setText(tr("Stop %1").arg(document_.doing().toLower()));
    analyze_->setVisible(!is_busy);
    analyze_->setEnabled(document_.is_open());
    for (QWidget* writer : writers_) writer->setEnabled(document_.is_open() && !is_busy);
    undo_->setEnabled(document_.can_undo());
    redo_->setEnabled(document_.can_redo());
    layout_->setCurrentIndex(static_cast<int>(paper_->paper_layout()));
    const double speed = paper_->mm_a_second();
    const double length_s = paper_->span().end_s - paper_->span().start_s;
    const bool is_paper = speed >= 1 && paper_->paper_layout() != PaperLayout::disclosure;
    speed_->setText(!document_.is_open() ? "---"
                    : is_paper           ? tr("%1 mm/s").arg(speed, 0, 'f', speed < 10 ? 1 : 0)
                                         : length_text(length_s));
}

void ReviewPage::go_to(double time_s) {
    visited_s_ = time_s;
    paper_->centre_on(time_s);
    editor_->select_beat(time_s);
}

void ReviewPage::jump(int direction) {
    if (!document_.is_open()) return;
    const std::vector<double> times_s = times_of(document_, static_cast<Target>(target_->currentIndex()));
    const TimeSpan span = paper_->span();
    const double from_s = visited_s_ && span.contains(*visited_s_) ? *visited_s_
                          : direction > 0                          ? span.start_s - 1e-3
                                                                   : span.end_s;
    const auto place =
        direction > 0 ? std::ranges::upper_bound(times_s, from_s) : std::ranges::lower_bound(times_s, from_s);
    const bool is_none = place == (direction > 0 ? times_s.end() : times_s.begin());
    message_->setText(is_none ? tr("There is no other in that direction.") : QString());
    if (!is_none) go_to(direction > 0 ? *place : place[-1]);
    paper_->setFocus();
}

}  // namespace tactus::ui

#include "ui/review/review_page.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QFileDialog>
#include <QLabel>
#include <QMenu>
#include <QProgressBar>
#include <QPushButton>
#include <QStandardPaths>

#include "core/ppd/lead/lead.h"
#include "ui/paper/figures.h"
#include "ui/paper/wording.h"
#include "ui/review/dialogs.h"
#include "ui/review/findings_panel.h"
#include "ui/review/import_dialog.h"
#include "ui/review/report_view.h"
#include "ui/review/unanalysed.h"
#include "ui/review/work_area.h"
#include "ui/shared/filter_menu.h"
#include "ui/shared/icons.h"
#include "ui/shared/page_parts.h"
#include "ui/shared/patient_type_box.h"
#include "ui/shared/record_filter.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int most_recent = 10;

enum class Target : uint8_t { event, ventricular, supraventricular, note, difference };

std::filesystem::path cache_folder() {
    return QStandardPaths::writableLocation(QStandardPaths::GenericCacheLocation).toStdString() + "/tactus/analyses";
}

QPushButton* make_menu_button(const QString& text, const char* name, const char* icon_name, const QString& help) {
    QPushButton* button = make_button(text, name, icon_name, help);
    button->setFocusPolicy(Qt::TabFocus);
    button->setProperty("hasMenu", true);
    button->setMenu(new QMenu(button));
    return button;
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
      document_(devices.store().corrections_folder(), cache_folder()),
      paper_(new PaperView(document_, [this, &devices] { return pixels_per_mm(*this, devices.screen_factor()); })),
      editor_(new PaperEditor(document_, *paper_)),
      work_(new WorkArea(document_, *paper_, *editor_, settings)),
      outputs_(new OutputList),
      name_(make_label({}, "heading")),
      provisional_(make_message_line("provisional")),
      message_(make_message_line("review_message")),
      progress_(new QProgressBar),
      layout_(make_choice("paper_layout", tr("Layout"), {tr("Strip"), tr("12 leads"), tr("Full disclosure")})),
      leads_(
          make_menu_button(tr("All leads"), "paper_leads", nullptr, tr("The channels to show, and to analyse again"))),
      filter_(make_menu_button(tr("Unfiltered"), "paper_filter", "funnel",
                               tr("For the paper and the report's strips; the analysis has its own"))),
      patient_type_(make_patient_type_box("review_patient_type")),
      target_(make_choice("jump_target", tr("What to jump to"),
                          {tr("Event"), tr("V beat"), tr("S beat"), tr("Note"), tr("Difference")})) {
    setObjectName("review");
    setFocusProxy(work_);
    auto* findings = new FindingsPanel(document_);
    findings->setFixedWidth(360);
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins({});
    grid->setSpacing(0);
    grid->addWidget(make_file_bar(), 0, 0, 1, 2);
    grid->addWidget(outputs_, 1, 0, 1, 2);
    grid->addWidget(provisional_, 2, 0, 1, 2);
    grid->addWidget(message_, 4, 0, 1, 2);
    grid->addWidget(work_, 3, 0);
    grid->addWidget(findings, 3, 1);
    grid->addWidget(make_view_bar(), 5, 0, 1, 2);
    grid->setRowStretch(3, 1);
    set_text_colour(*provisional_, colour::caution);
    connect(work_, &WorkArea::moment_chosen, this, &ReviewPage::go_to);
    connect(&work_->report(), &ReportView::writing_asked, this, [this] { ask_to_write(true); });
    connect(&document_, &Document::changed, this, &ReviewPage::show_name);
    connect(&document_, &Document::changed, this, &ReviewPage::show_how_far);
    connect(&document_, &Document::filtered, this, [this] {
        const std::optional<FilterChoice> filter = document_.filter();
        const bool has_more = filter && (filter->mains_hz > 0 || filter->remove_baseline);
        filter_->setText(filter ? edges_text(filter->band) + (has_more ? "+" : "") : tr("Unfiltered"));
    });
    connect(findings, &FindingsPanel::moment_chosen, this, &ReviewPage::go_to);
    connect(&document_, &Document::opened, this, &ReviewPage::take_record);
    connect(&document_, &Document::changed, this, &ReviewPage::show_state);
    connect(&document_, &Document::progressed, this, &ReviewPage::show_state);
    connect(paper_, &PaperView::moved, this, &ReviewPage::show_state);
    connect(&document_, &Document::said, this, &ReviewPage::say);
    connect(&document_, &Document::edit_refused, this,
            [this] { say_for_now(tr("Not changed: findings can be corrected once the analysis is complete.")); });
    connect(&document_, &Document::findings_came, this, [this] {
        if (is_message_for_now_) say({});
    });
    connect(&document_, &Document::rate_needed, this, &ReviewPage::ask_how_to_import);
    show_state();
}

/// The children look at the document, and would otherwise outlive it.
ReviewPage::~ReviewPage() {
    work_->report().keep_typing();
    qDeleteAll(findChildren<QWidget*>(Qt::FindDirectChildrenOnly));
}

void ReviewPage::say(const QString& message) {
    show_message(*message_, message);
    is_message_for_now_ = false;
}

void ReviewPage::say_for_now(const QString& message) {
    say(message);
    is_message_for_now_ = true;
}

void ReviewPage::open(const QString& path) {
    work_->report().keep_typing();
    was_import_chosen_ = false;
    document_.open(path, import_memory());
}

ImportMemory ReviewPage::import_memory() const {
    return ImportMemory(settings_.value("review/imports").toString());
}

void ReviewPage::ask_how_to_import(const QString& path) {
    const auto open_so = [this, path](const OpenOptions& options, const std::string& header_key) {
        ImportMemory memory = import_memory();
        memory.remember(header_key, options);
        settings_.set("review/imports", memory.stored());
        was_import_chosen_ = true;
        document_.open(path, options);
    };
    delete findChild<QDialog*>("import_dialog");

    // Not modal, so that an alarm can be silenced meanwhile.
    (new ImportDialog(path, import_memory(), import_jobs_, open_so, this))->show();
}

QPushButton* ReviewPage::add_button(QBoxLayout& row, const QString& text, const char* name, const char* icon_name,
                                    const QKeySequence& key, const QString& help, const std::function<void()>& act) {
    QPushButton* button = make_key_button(text, name, key, help);
    if (icon_name) button->setIcon(themed_icon(icon_name));
    if (text.isEmpty()) button->setAccessibleName(help);
    if (text.isEmpty()) button->setFixedWidth(38);
    connect(button, &QPushButton::clicked, this, act);
    row.addWidget(button);
    return button;
}

QWidget* ReviewPage::make_file_bar() {
    auto* bar = new QFrame;
    QHBoxLayout& row = row_in(*bar);
    QPushButton* opener =
        make_key_button(tr("Open"), "open_record", QKeySequence("Ctrl+Shift+O"), tr("A record, or one of the last"));
    opener->setIcon(themed_icon("folder2-open"));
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
    name_->setMinimumWidth(1);  // a long name gives way, and does not widen the window
    row.addWidget(name_);
    import_ = add_button(row, tr("Import…"), "import", "sliders", QKeySequence("Ctrl+I"),
                         tr("How this file is read, and what was guessed"),
                         [this] { ask_how_to_import(qstring(document_.info().origin)); });
    row.addStretch();
    progress_->setTextVisible(false);
    progress_->setFixedWidth(110);
    row.addWidget(progress_);
    cancel_ = add_button(row, tr("Stop"), "cancel", "x-lg", QKeySequence("Ctrl+."), tr("Stop this"),
                         [this] { document_.cancel(); });
    patient_type_->setFocusPolicy(Qt::TabFocus);
    patient_type_->setFixedWidth(100);
    row.addWidget(patient_type_);
    connect(patient_type_, &QComboBox::currentIndexChanged, this, [this](int index) {
        document_.set_patient_type(static_cast<PatientType>(index));
        if (document_.is_open()) analyze();
    });
    analyze_ = add_button(row, tr("Analyse"), "analyse", "arrow-repeat", Qt::Key_F5,
                          tr("Again, on the channels that are chosen below; corrections stay"), [this] { analyze(); });
    QPushButton* files = make_menu_button(tr("Corrections"), "corrections_menu", nullptr,
                                          tr("Take them to another computer, or to another copy of the record"));
    for (const bool is_saving : {true, false}) {
        files->menu()->addAction(is_saving ? tr("Save as a file…") : tr("Load a file…"), this, [this, is_saving] {
            work_->report().keep_typing();
            ask_for_corrections_file(document_, *outputs_, is_saving, this);
        });
    }
    row.addWidget(writers_.emplace_back(files));
    for (const bool is_report : {false, true}) {
        writers_.push_back(add_button(
            row, is_report ? tr("Report…") : tr("Export…"), is_report ? "report" : "export",
            is_report ? "file-earmark-pdf" : "box-arrow-up", QKeySequence(is_report ? "Ctrl+Shift+P" : "Ctrl+E"),
            is_report ? tr("A PDF at true scale") : tr("All or the selection, in another format"),
            [this, is_report] { ask_to_write(is_report); }));
    }
    report_ = writers_.back();
    return bar;
}

void ReviewPage::ask_to_write(bool is_report) {
    if (!document_.is_open() || !document_.doing().isEmpty() || (is_report && document_.awaiting_analysis())) return;
    work_->report().keep_typing();
    ask_what_to_write(document_, *outputs_, editor_->selection(), is_report, this);
}

void ReviewPage::analyze() {
    std::vector<size_t> leads = chosen_channels();
    if (leads.size() > 1) std::erase_if(leads, [&](size_t lead) { return !is_ecg(document_.info().channels[lead]); });
    leads.resize(std::min(leads.size(), ppd::most_leads));
    say({});
    document_.analyze(leads);
}

std::vector<size_t> ReviewPage::chosen_channels() const {
    std::vector<size_t> channels;
    for (const QAction* action : leads_->menu()->actions()) {
        if (action->isChecked()) channels.push_back(action->data().toUInt());
    }
    return channels;
}

void ReviewPage::fill_leads_menu() {
    QMenu& menu = *leads_->menu();
    const auto show_chosen = [this] {
        QStringList names;
        for (const size_t channel : chosen_channels()) names << shown_name(document_.info().channels[channel]);
        leads_->setText(names.isEmpty() ? tr("All leads")
                                        : button_text(fontMetrics().elidedText(names.join(", "), Qt::ElideRight, 70)));
        paper_->set_channels(chosen_channels());
    };
    menu.clear();
    menu.addAction(tr("All leads"), this, [&menu, show_chosen] {
        for (QAction* action : menu.actions()) action->setChecked(false);
        show_chosen();
    });
    menu.addSeparator();
    for (uint number = 0; const Channel& channel : document_.info().channels) {
        QAction* action = menu.addAction(button_text(shown_name(channel)), this, show_chosen);
        action->setCheckable(true);
        action->setData(number++);
    }
    show_chosen();
}

void ReviewPage::fill_open_menu(QMenu& menu) {
    menu.clear();
    const QStringList recent = settings_.value("review/recent").toStringList();
    menu.addAction(tr("Choose a file…"), this, [this, recent] {
        const QString path = QFileDialog::getOpenFileName(
            this, tr("Open a record"), recent.isEmpty() ? QString() : QFileInfo(recent[0]).path(), record_filter());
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
    for (const auto& [choice, width] :
         {std::pair<QWidget*, int>(layout_, 136), {leads_, 104}, {filter_, 148}, {gain, 120}}) {
        choice->setFixedWidth(width);
        row.addWidget(choice);
    }
    target_->setFixedWidth(112);
    fill_filter_menu(*filter_->menu(), std::nullopt, [this](std::optional<FilterChoice> choice) {
        if (choice && document_.is_open()) filter_->setText(tr("Filtering…"));
        document_.set_filter(choice);
    });
    connect(layout_, &QComboBox::activated, this,
            [this](int index) { paper_->set_paper_layout(static_cast<PaperLayout>(index)); });
    connect(gain, &QComboBox::currentIndexChanged, this, [this, gain](int index) {
        paper_->set_gain(index > 0 ? std::optional(gain->currentData().toDouble()) : std::nullopt);
    });
    gain->setCurrentIndex(gain->findData(10.0));

    // The paper has one gain for when it is alone, and one for under a list.
    connect(work_, &WorkArea::paper_resized, gain,
            [gain, other = 0]() mutable { gain->setCurrentIndex(std::exchange(other, gain->currentIndex())); });
    row.addSpacing(10);
    add_button(row, {}, "zoom_out", "zoom-out", Qt::Key_Minus, tr("Zoom out; Ctrl and the wheel do too"),
               [this] { paper_->zoom(2, paper_->middle_s()); });
    speed_ = add_button(row, "---", "zoom_usual", nullptr, Qt::Key_0, tr("Back to 25 mm/s"),
                        [this] { paper_->reset_zoom(); });
    speed_->setFixedWidth(108);
    add_button(row, {}, "zoom_in", "zoom-in", Qt::Key_Plus, tr("Zoom in"),
               [this] { paper_->zoom(0.5, paper_->middle_s()); });
    add_button(row, tr("Whole"), "zoom_whole", nullptr, Qt::Key_W, tr("All of the record"),
               [this] { paper_->zoom(1e9, 0); });
    row.addStretch();
    add_button(row, {}, "previous", "chevron-left", Qt::Key_K, tr("The one before"), [this] { jump(-1); });
    row.addWidget(target_);
    add_button(row, {}, "next", "chevron-right", Qt::Key_J, tr("The next one"), [this] { jump(1); });
    row.addStretch();
    add_button(row, {}, "choose_strip", "file-earmark-pdf", Qt::Key_P,
               tr("Put the selection, or this strip, into the report"), [this] { editor_->choose_strip(); });
    undo_ = add_button(row, {}, "undo", "arrow-counterclockwise", QKeySequence("Ctrl+Z"),
                       tr("Undo the last correction"), [this] { document_.undo(); });
    redo_ = add_button(row, {}, "redo", "arrow-clockwise", QKeySequence("Ctrl+Shift+Z"), tr("Redo what was undone"),
                       [this] { document_.redo(); });
    return bar;
}

void ReviewPage::show_name() {
    const QString file = QFileInfo(qstring(document_.info().origin)).fileName();
    const QString patient = patient_text(document_.interpretation(), document_.info());
    name_->setText(fontMetrics().elidedText(patient.isEmpty() ? file : file + " · " + patient, Qt::ElideRight, 220));
}

void ReviewPage::show_how_far() {
    if (!document_.is_provisional()) return show_message(*provisional_, {});
    const TimeSpan awaited = *document_.awaiting_analysis();
    show_message(*provisional_, tr("Provisional: %1 of %2 analysed. "
                                   "Correcting, signing and writing wait for the rest.")
                                    .arg(clock_text(awaited.start_s), clock_text(awaited.end_s)));
}

void ReviewPage::take_record() {
    const RecordInfo& info = document_.info();
    say({});
    visited_s_.reset();
    fill_leads_menu();
    layout_->setItemData(static_cast<int>(PaperLayout::twelve_leads),
                         paper_->twelve_leads().empty() ? QVariant(0) : QVariant(), Qt::UserRole - 1);
    const auto guesses = std::ssize(info.guesses);
    import_->setText(guesses == 0 ? tr("Import…") : guesses == 1 ? tr("1 guess…") : tr("%1 guesses…").arg(guesses));
    delete findChild<QDialog*>("import_dialog");
    if (guesses > 0 && !was_import_chosen_ && !info.header_key.empty() && !import_memory().find(info.header_key))
        ask_how_to_import(qstring(info.origin));
}

void ReviewPage::show_state() {
    const bool is_busy = !document_.doing().isEmpty();
    progress_->setVisible(is_busy);
    progress_->setValue(qRound(100 * document_.progress()));
    cancel_->setVisible(is_busy);
    cancel_->setText(tr("Stop %1").arg(document_.doing().toLower()));
    const QSignalBlocker quietly(patient_type_);
    patient_type_->setCurrentIndex(static_cast<int>(document_.patient_type()));
    import_->setVisible(document_.is_open());
    analyze_->setVisible(!is_busy);
    analyze_->setEnabled(document_.is_open());
    for (QWidget* writer : writers_) writer->setEnabled(document_.is_open() && !is_busy);
    if (document_.awaiting_analysis()) report_->setEnabled(false);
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
    say_for_now(is_none ? empty_list_text(document_, tr("There is no other in that direction.")) : QString());
    if (!is_none) go_to(direction > 0 ? *place : place[-1]);
    paper_->setFocus();
}

}  // namespace tactus::ui

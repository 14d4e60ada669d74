#include "ui/review/beat_browser.h"

#include <QComboBox>
#include <QLabel>

#include "ui/paper/wording.h"
#include "ui/review/label_buttons.h"
#include "ui/review/unanalysed.h"
#include "ui/shared/theme.h"

namespace tactus::ui {

BeatBrowser::BeatBrowser(Document& document, const char* name, const QString& own_order, const QString& empty_text)
    : document_(document),
      bar_(new QHBoxLayout),
      title_(make_label({}, "heading")),
      order_(new QComboBox),
      tiles_(new TileView(name, tr("Beats"), {160, 112}, [this](QPainter& painter, const QRectF& rect, int tile) {
          paint_beat(painter, rect, beats_[tile]);
      })) {
    setFocusProxy(tiles_);
    tiles_->set_empty_text(
        [this, empty_text] { return source_ ? empty_list_text(document_, empty_text) : empty_text; });
    title_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    order_->setObjectName(QString(name) + "_order");
    order_->setAccessibleName(tr("Order"));
    order_->setFocusPolicy(Qt::TabFocus);
    order_->addItems({own_order, tr("Most premature"), tr("Least alike")});
    bar_->setSpacing(4);
    bar_->addWidget(title_, 1);
    bar_->addWidget(order_);
    bar_->addSpacing(8);
    add_label_buttons(*tiles_, *bar_, name, [this](std::optional<char> letter) { label(letter); });
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->addLayout(bar_);
    column->addWidget(tiles_, 1);
    connect(order_, &QComboBox::currentIndexChanged, this, [this] { show_beats(title_text_, source_); });
    connect(tiles_, &TileView::went_to, this,
            [this](int tile) { emit beat_chosen(document_.interpretation().beats[beats_[tile]].time_s); });
    follow_document(this, document, [this] { refresh(tiles_->current()); });
    connect(&document, &Document::findings_came, this, [this] {
        // New beats have no rank yet. Ranking them unseen would move the paper, so then the order is given up.
        if (order_->currentIndex() != static_cast<int>(Order::likeness)) return;
        if (isVisible()) return show_beats(title_text_, source_);
        const QSignalBlocker quietly(this);
        order_->setCurrentIndex(0);
    });
    connect(&document, &Document::opened, this, [this] {
        stop_.request_stop();
        order_->setCurrentIndex(0);
        beats_.clear();
        tiles_->set_tiles(0, 0);
    });
}

BeatBrowser::~BeatBrowser() {
    stop_.request_stop();
}

void BeatBrowser::show_beats(const QString& title, Source source) {
    title_text_ = title;
    source_ = std::move(source);
    likeness_ranks_.clear();
    std::exchange(stop_, {}).request_stop();
    if (!document_.is_open()) return;
    refresh(0);
    if (order_->currentIndex() == static_cast<int>(Order::likeness)) find_likeness();
}

void BeatBrowser::refresh(int current) {
    const Interpretation& interpretation = document_.interpretation();
    painter_.reset();
    beats_ = source_ ? source_() : review::BeatList();
    if (order_->currentIndex() == static_cast<int>(Order::prematurity))
        beats_ = review::by_prematurity(interpretation, std::move(beats_));
    if (!likeness_ranks_.empty()) {
        std::vector<std::pair<size_t, uint32_t>> ranked;
        for (const uint32_t beat : beats_)
            ranked.emplace_back(likeness_ranks_[interpretation.beats[beat].time_s], beat);
        std::ranges::sort(ranked);
        std::ranges::transform(ranked, beats_.begin(), &std::pair<size_t, uint32_t>::second);
    }
    title_->setText(title_text_.contains("%1") ? title_text_.arg(beats_.size()) : title_text_);
    tiles_->set_tiles(static_cast<int>(beats_.size()), current);
}

/// It reads every beat, so they can be paged through meanwhile.
void BeatBrowser::find_likeness() {
    const auto contents = document_.contents();
    const auto ordered = std::make_shared<review::BeatList>(beats_);
    const std::stop_token stop = stop_.get_token();
    title_->setText(tr("Comparing %1 beats…").arg(beats_.size()));
    jobs_.run(
        this,
        [=] {
            try {
                *ordered = review::by_likeness(*contents->record, contents->interpretation, *ordered,
                                               [&](double) { return !stop.stop_requested(); });
            } catch (const Cancelled&) {
                ordered->clear();
            }
        },
        [=, this](const QString& problem) {
            if (stop.stop_requested()) return;
            if (!problem.isEmpty()) return title_->setText(problem);
            for (size_t rank = 0; const uint32_t beat : *ordered)
                likeness_ranks_[contents->interpretation.beats[beat].time_s] = rank++;
            refresh(0);
        });
}

review::BeatList BeatBrowser::chosen() const {
    review::BeatList beats;
    for (const int tile : tiles_->chosen()) beats.push_back(beats_[tile]);
    return beats;
}

/// Goes on to the beat after them, whether or not they stay in the list.
void BeatBrowser::label(std::optional<char> label) {
    const std::vector<int> tiles = tiles_->chosen();
    if (tiles.empty()) return;
    const int count = tiles_->count();
    const Interpretation& interpretation = document_.interpretation();
    document_.edit(label ? review::labelling(interpretation, chosen(), *label)
                         : review::removing(interpretation, chosen()));
    tiles_->go_to(tiles.back() + 1 - (count - tiles_->count()));
}

void BeatBrowser::paint_beat(QPainter& painter, const QRectF& rect, uint32_t beat) {
    const Interpretation& interpretation = document_.interpretation();
    const CompactBeat& one = interpretation.beats[beat];
    const Ink ink = screen_ink();
    const QRectF title(rect.left() + 22, rect.top(), rect.width() - 22, 18);
    set_type(painter, 11, ink.text, true);
    draw_class_letter(painter, ink, one.label, {rect.left() + 8, title.center().y()});
    set_type(painter, 11, ink.quiet);
    painter.drawText(title, Qt::AlignVCenter, moment_text(one.time_s, interpretation.start));
    if (const std::optional<double> interval_s = interpretation.interval_s(beat))
        painter.drawText(title, Qt::AlignVCenter | Qt::AlignRight, tr("%1 ms").arg(1000 * *interval_s, 0, 'f', 0));
    if (!painter_) painter_.emplace(document_.record(), interpretation);
    painter_->draw_one(painter, ink, rect.adjusted(0, 20, 0, 0), beat);
}

}  // namespace tactus::ui

#include "ui/review/templates_view.h"

#include <QComboBox>

#include "ui/review/label_buttons.h"
#include "ui/review/unanalysed.h"
#include "ui/shared/icons.h"

namespace tactus::ui {
namespace {

/// A few screens of them.
constexpr qsizetype most_pictures = 300;

}  // namespace

TemplatesView::TemplatesView(Document& document)
    : document_(document),
      tiles_(new TileView("templates", tr("Templates"), {132, 148},
                          [this](QPainter& painter, const QRectF& rect, int tile) {
                              paint_template(painter, rect, templates_[tile]);
                          })),
      beats_(new BeatBrowser(document, "beats", tr("Earliest"), tr("No beat is left in this template."))),
      classes_(new QComboBox) {
    setObjectName("templates_view");
    QWidget* gallery = make_gallery();
    addWidget(gallery);
    addWidget(beats_);
    setFocusProxy(gallery);
    auto* back = new QHBoxLayout;
    beats_->tiles()
        .add_button(*back, tr("Templates"), "close_template", Qt::Key_Escape, tr("Back to all templates"),
                    [this, gallery] { show_page(gallery); })
        ->setIcon(themed_icon("chevron-left"));
    back->addSpacing(8);
    beats_->bar().insertLayout(0, back);
    beats_->tiles().add_button(
        beats_->bar(), tr("Split off"), "split", Qt::Key_T, tr("Make the chosen beats a template of their own"),
        [this] { document_.edit(review::splitting_off(document_.interpretation(), beats_->chosen())); });
    connect(beats_, &BeatBrowser::beat_chosen, this, &TemplatesView::beat_chosen);
    follow_document(gallery, document, [this] { refresh(); });
    follow_theme(this, [this] { pictures_.clear(); });
    connect(&document, &Document::opened, this, [this, gallery] {
        pictures_.clear();
        templates_.clear();
        tiles_->set_tiles(0, 0);
        setCurrentWidget(gallery);
        setFocusProxy(gallery);
    });
}

QWidget* TemplatesView::make_gallery() {
    auto* gallery = new QWidget;
    gallery->setFocusProxy(tiles_);
    tiles_->set_empty_text([this] { return empty_list_text(document_, tr("There are no such beats.")); });
    classes_->setObjectName("template_class");
    classes_->setAccessibleName(tr("The class to show"));
    classes_->setFocusPolicy(Qt::TabFocus);
    classes_->setMinimumWidth(210);
    for (size_t i = 0; i <= beat_labels.size(); ++i) classes_->addItem({});
    auto* row = new QHBoxLayout;
    row->setSpacing(4);
    row->addWidget(classes_);
    row->addStretch();
    add_label_buttons(*tiles_, *row, "shape", [this](std::optional<char> letter) { label(letter); });
    row->addSpacing(8);
    tiles_->add_button(*row, tr("Merge"), "merge", Qt::Key_M,
                       tr("Make the chosen templates one, with the class of the largest"),
                       [this] { document_.edit(review::merging(document_.interpretation(), chosen())); });
    tiles_->add_button(*row, tr("Open"), "open_template", Qt::Key_Return, tr("Page through its beats"),
                       [this] { open_current(); });
    auto* column = new QVBoxLayout(gallery);
    column->setContentsMargins({});
    column->addLayout(row);
    column->addWidget(tiles_, 1);
    connect(classes_, &QComboBox::currentIndexChanged, this, [this] {
        refresh();
        tiles_->go_to(0);
    });
    connect(tiles_, &TileView::doubleClicked, this, &TemplatesView::open_current);
    connect(tiles_, &TileView::went_to, this, [this](int tile) {
        const review::BeatList& beats = templates_[tile].beats;
        emit beat_chosen(document_.interpretation().beats[beats[beats.size() / 2]].time_s);
    });
    return gallery;
}

void TemplatesView::refresh() {
    painter_.reset();
    templates_ = review::templates_of(document_.interpretation());
    classes_->setItemText(0, tr("All: %1 templates").arg(templates_.size()));
    for (int entry = 1; const char letter : beat_labels) {
        classes_->setItemText(entry++, tr("%1: %2 beats in %3")
                                           .arg(letter)
                                           .arg(document_.results().summary.count_of(letter))
                                           .arg(std::ranges::count(templates_, letter, &review::Template::label)));
    }
    if (const int entry = classes_->currentIndex(); entry > 0)
        std::erase_if(templates_, [&](const review::Template& one) { return one.label != beat_labels[entry - 1]; });
    tiles_->set_tiles(static_cast<int>(templates_.size()), tiles_->current());
}

void TemplatesView::show_page(QWidget* page) {
    setCurrentWidget(page);
    setFocusProxy(page);
    page->setFocus();
}

void TemplatesView::open_current() {
    if (tiles_->current() < 0) return;
    const review::Template& one = templates_[tiles_->current()];
    beats_->show_beats(tr("%1 beats"), [this, shape = one.shape, label = one.label] {
        const std::vector<CompactBeat>& all = document_.interpretation().beats;
        review::BeatList beats;
        for (uint32_t i = 0; i < all.size(); ++i) {
            if (all[i].shape == shape && all[i].label == label) beats.push_back(i);
        }
        return beats;
    });
    show_page(beats_);
}

std::vector<review::Template> TemplatesView::chosen() const {
    std::vector<review::Template> templates;
    for (const int tile : tiles_->chosen()) templates.push_back(templates_[tile]);
    return templates;
}

void TemplatesView::label(std::optional<char> label) {
    const Interpretation& interpretation = document_.interpretation();
    corrections::Step step;
    for (const review::Template& one : chosen())
        std::ranges::move(
            label ? review::labelling(interpretation, one, *label) : review::removing(interpretation, one.beats),
            std::back_inserter(step));
    document_.edit(step);
}

void TemplatesView::paint_template(QPainter& painter, const QRectF& rect, const review::Template& one) {
    const Interpretation& interpretation = document_.interpretation();
    size_t key =
        qHashMulti(0, one.label, one.beats.size(), interpretation.beats.size(), rect.width(), devicePixelRatio(),
                   interpretation.speed(), qHashRange(interpretation.leads.begin(), interpretation.leads.end()));
    for (const uint32_t beat : review::some_of(one.beats, 16)) key = qHashMulti(key, interpretation.beats[beat].time_s);
    if (pictures_.size() > most_pictures) pictures_.clear();
    if (!pictures_.contains(key)) {
        QPixmap picture((rect.size() * devicePixelRatio()).toSize());
        picture.setDevicePixelRatio(devicePixelRatio());
        picture.fill(colour::screen);
        QPainter kept(&picture);
        kept.setFont(font());
        if (!painter_) painter_.emplace(document_.record(), interpretation);
        draw_template(kept, screen_ink(), {{}, rect.size()}, *painter_, one, interpretation.beats.size());
        kept.end();
        pictures_[key] = picture;
    }
    painter.drawPixmap(rect.topLeft().toPoint(), pictures_[key]);
}

}  // namespace tactus::ui

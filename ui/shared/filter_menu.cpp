#include "ui/shared/filter_menu.h"

#include <QActionGroup>
#include <QMenu>

#include "ui/paper/wording.h"

namespace tactus::ui {

void fill_filter_menu(QMenu& menu, std::optional<FilterChoice> first,
                      const std::function<void(std::optional<FilterChoice>)>& choose) {
    struct State {
        FilterChoice choice;
        bool is_on = false;
        QList<QAction*> extras;
    };
    const auto state = std::make_shared<State>(State{first.value_or(FilterChoice()), first.has_value()});
    const auto offer = [&](const QString& text, QActionGroup* group, bool is_chosen,
                           const std::function<void(bool)>& take) {
        QAction* action = menu.addAction(text);
        action->setCheckable(true);
        action->setChecked(is_chosen);
        action->setActionGroup(group);
        QObject::connect(action, &QAction::triggered, &menu, [state, take, choose](bool is_on) {
            take(is_on);
            for (QAction* extra : state->extras) extra->setEnabled(state->is_on);
            choose(state->is_on ? std::optional(state->choice) : std::nullopt);
        });
        return action;
    };
    auto* one_band = new QActionGroup(&menu);
    if (!first) offer(QObject::tr("Unfiltered"), one_band, true, [state](bool) { state->is_on = false; });
    for (const Band band : {Band::monitor, Band::diagnostic, Band::st, Band::qrs}) {
        offer(band_text(band), one_band, first && band == first->band, [state, band](bool) {
            state->choice.band = band;
            state->is_on = true;
        });
    }
    menu.addSeparator();
    auto* one_notch = new QActionGroup(&menu);
    for (const double hz : {0, 50, 60}) {
        state->extras << offer(hz == 0 ? QObject::tr("No notch") : QObject::tr("Notch at %1 Hz").arg(hz), one_notch,
                               hz == state->choice.mains_hz, [state, hz](bool) { state->choice.mains_hz = hz; });
    }
    menu.addSeparator();
    state->extras << offer(QObject::tr("Remove baseline wander"), nullptr, state->choice.remove_baseline,
                           [state](bool is_on) { state->choice.remove_baseline = is_on; });
    for (QAction* extra : state->extras) extra->setEnabled(state->is_on);
}

}  // namespace tactus::ui

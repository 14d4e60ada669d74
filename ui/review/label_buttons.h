// The buttons and keys that give chosen beats a class.
#pragma once

#include <QBoxLayout>
#include <QPushButton>

#include "core/signal/beat.h"
#include "ui/review/tile_view.h"

namespace tactus::ui {

/// They are named `PREFIX_is_N` and so on, and `PREFIX_is_none`, for which `label` is given no class.
inline void add_label_buttons(TileView& tiles, QBoxLayout& row, const QString& prefix,
                              const std::function<void(std::optional<char>)>& label) {
    constexpr std::array meanings{"Normal", "Supraventricular", "Ventricular", "Fusion", "Paced or unknown"};
    for (size_t i = 0; i < beat_labels.size(); ++i) {
        const char letter = beat_labels[i];
        tiles
            .add_button(row, QChar(letter), prefix + "_is_" + letter, letter, QObject::tr(meanings[i]),
                        [label, letter] { label(letter); })
            ->setFixedWidth(38);
    }
    tiles.add_button(row, QObject::tr("No beat"), prefix + "_is_none", Qt::Key_Delete, QObject::tr("Delete them"),
                     [label] { label(std::nullopt); });
}

}  // namespace tactus::ui

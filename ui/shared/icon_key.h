// A button as a monitor has them: an icon with its words.
#pragma once

#include <QPushButton>

namespace tactus::ui {

/// Its text stands under the icon. With a title it is a setting instead: the title and then the text stand beside the
/// icon, and it opens a menu.
class IconKey : public QPushButton {
public:
    IconKey(const char* icon_name, const QString& text, const char* name, const QString& title = {});

    /// `colour` is one of the theme's; null for that of the text.
    void set_icon(const char* icon_name, const QColor* colour = nullptr);

    QSize sizeHint() const override;
    QSize minimumSizeHint() const override;

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    const char* icon_name_;
    const QColor* icon_colour_ = nullptr;
    QString title_;
};

}  // namespace tactus::ui

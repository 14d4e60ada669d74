// Builds the form for a source from its declared settings.
#pragma once

#include <QWidget>

#include <functional>

#include "device/protocol/source_spec.h"

class QFormLayout;

namespace tactus::ui {

/// A protocol's address and settings, laid out from its declaration.
class SourceForm : public QWidget {
    Q_OBJECT

public:
    /// `filled_from` is used if it is of this protocol.
    SourceForm(const Protocol& protocol, const SourceSpec* filled_from);

    /// Throws InputError for a value that is not allowed.
    SourceSpec spec() const;

    QString address() const { return address_(); }

    /// For a device.
    void set_address(const QString& address);

    /// A row that lines up with those of a form.
    static void add_titled(QFormLayout& rows, const QString& title, QWidget* editor);

signals:
    void edited();

private:
    using Reader = std::function<QString()>;

    Reader add_row(QFormLayout& rows, const Setting& setting, const QString& value);
    Reader add_choice(QLayout& row, const Setting& setting, const QString& value);
    Reader add_port(QLayout& row, const QString& value);
    Reader add_flag(QLayout& row, const QString& value);
    Reader add_typed(QLayout& row, const Setting& setting, const QString& value);

    const Protocol& protocol_;
    Reader address_;
    std::vector<Reader> settings_;
};

}  // namespace tactus::ui

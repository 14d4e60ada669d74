#include "tests/support/program.h"

#include <QProcess>

#include <csignal>

namespace tactus::test {
namespace {

constexpr int patience_ms = 300'000;

}  // namespace

std::string program_path(const std::string& name) {
    return PROGRAM_FOLDER "/" + name;
}

Program::Program(const std::vector<std::string>& arguments, const std::string& name)
    : process_(std::make_unique<QProcess>()) {
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    for (const char* variable : {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"}) environment.remove(variable);
    process_->setProcessEnvironment(environment);
    QStringList list;
    for (const std::string& argument : arguments) list << QString::fromStdString(argument);
    process_->start(QString::fromStdString(name.starts_with("tactus") ? program_path(name) : name), list);
    process_->waitForStarted();
}

Program::~Program() {
    process_->kill();
    process_->waitForFinished();
}

std::string Program::read_line() {
    while (!process_->canReadLine() && process_->waitForReadyRead(patience_ms)) continue;
    return process_->readLine().trimmed().toStdString();
}

void Program::signal(int number) {
    if (process_->processId() > 0) kill(static_cast<pid_t>(process_->processId()), number);
}

Outcome Program::finish() {
    const bool exited = process_->waitForFinished(patience_ms) && process_->exitStatus() == QProcess::NormalExit;
    return {exited ? process_->exitCode() : -1, process_->readAllStandardOutput().toStdString(),
            process_->readAllStandardError().toStdString()};
}

Outcome check_layers(const std::string& root) {
    return Program({"-DROOT=" + root, "-P", SOURCE_FOLDER "/cmake/CheckLayers.cmake"}, "cmake").finish();
}

Outcome install_library(const std::string& prefix) {
    const std::string build_folder = PROGRAM_FOLDER "/..";
    return Program({"--install", build_folder, "--component", "library", "--prefix", prefix}, "cmake").finish();
}

Outcome build_against(const std::string& prefix, const std::string& project, const std::string& build_folder) {
    const std::string flags = "-DCMAKE_CXX_FLAGS=" COMPILER_FLAGS;
    const Outcome configured =
        Program({"-S", project, "-B", build_folder, "-GNinja", "-DCMAKE_PREFIX_PATH=" + prefix, flags}, "cmake")
            .finish();
    return configured.status != 0 ? configured : Program({"--build", build_folder}, "cmake").finish();
}

std::vector<std::string> column(const std::string& csv, const std::string& title) {
    QStringList rows = QString::fromStdString(csv).split('\n', Qt::SkipEmptyParts);
    const qsizetype index = rows.isEmpty() ? -1 : rows.takeFirst().split(',').indexOf(QString::fromStdString(title));
    if (index < 0) throw std::runtime_error("no column " + title);
    std::vector<std::string> cells;
    for (const QString& row : rows) cells.push_back(row.split(',').value(index, "short row").toStdString());
    return cells;
}

std::vector<double> numbers(const std::vector<std::string>& cells) {
    std::vector<double> values;
    values.reserve(cells.size());
    for (const std::string& cell : cells) values.push_back(std::stod(cell));
    return values;
}

}  // namespace tactus::test

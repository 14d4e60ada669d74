// Temporary folders, the public databases, and waiting.
#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <functional>
#include <string>

namespace tactus::test {

/// A folder that goes away with the test.
class Folder {
public:
    Folder();
    ~Folder();
    Folder(const Folder&) = delete;
    Folder& operator=(const Folder&) = delete;

    std::string operator/(std::string_view name) const { return path_ / name; }
    std::string write(std::string_view name, std::string_view bytes) const;
    std::vector<std::string> names() const;

private:
    std::filesystem::path path_;
};

std::string contents_of(const std::string& path);

/// Inside the folder that TACTUS_DATA names.
std::string data(std::string_view name);

/// The message of the InputError that the action throws; empty if it throws none.
std::string refusal(const std::function<void()>& action);

/// Waits for a condition, for far longer than it should ever take.
bool eventually(const std::function<bool()>& condition);

}  // namespace tactus::test

#define NEEDS_DATA() \
    if (std::getenv("TACTUS_DATA") == nullptr) GTEST_SKIP() << "TACTUS_DATA does not name the public databases"

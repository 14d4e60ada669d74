#include "app/cli/csv_row.h"

#include <gtest/gtest.h>

#include <random>

namespace tactus::test {
namespace {

TEST(CsvRow, PrintsNumbersOfEverySizeAsPrintfWould) {
    std::mt19937 random(1);
    std::string expected;
    testing::internal::CaptureStdout();
    for (int i = 0; i < 5000; ++i) {
        const double size = std::pow(10, std::uniform_real_distribution<double>(-6, 8)(random));
        const double value = i % 2 == 0 || size < 1 ? size : -size;
        cli::CsvRow row;
        for (const int decimals : {0, 1, 3, 4}) row.add(value, decimals);
        row.add(NAN, 1);
        row.add_amplitude(-value);
        row.print();
        expected += fmt::format("{0:.0f},{0:.1f},{0:.3f},{0:.4f},,{1:.5g}\n", value, -value);
    }
    cli::CsvRow row;
    for (const double value : {0.0, 9999.99996, 99999.99996, -0.00004, -0.5}) row.add(value, 4);
    for (const double value : {0.0, 1.0, 0.001, 999.996, 120.0}) row.add_amplitude(value);
    row.print();
    expected += "0.0000,10000.0000,100000.0000,0.0000,-0.5000,0,1,0.001,1000,120\n";
    EXPECT_TRUE(testing::internal::GetCapturedStdout() == expected);
}

}  // namespace
}  // namespace tactus::test

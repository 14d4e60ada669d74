// An Arduino Uno in simavr, in real time: a signal on A0, and its serial port on a pseudo-terminal.
//   uno FIRMWARE.elf SOURCE
// It prints the port's path, resets when that is opened, and exits once it has been closed again.

#include <avr_adc.h>
#include <avr_uart.h>
#include <fmt/core.h>
#include <sim_avr.h>
#include <sim_elf.h>

#include <thread>

#include "device/emulation/played_signal.h"
#include "device/emulation/wire.h"
#include "device/transport/host_clock.h"

namespace tactus::test {
namespace {

using namespace std::chrono_literals;

constexpr uint32_t clock_hz = 16'000'000;
constexpr uint32_t supply_mv = 5000;

/// What an Uno's bootloader takes before it starts the sketch. It swallows what it is sent.
constexpr auto bootloader_time = 1500ms;

/// An AD8232 board rests at half of its 3.3 V, and has a gain of 1100.
constexpr double resting_mv = 1650;
constexpr double gain = 1100;

/// Addresses of the ATmega328P's UART registers, and the bit in the first that doubles its speed.
constexpr size_t uart_status = 0xC0;
constexpr size_t uart_divisor = 0xC4;
constexpr unsigned double_speed = 2;

class Uno {
public:
    Uno(const char* firmware_path, const SourceSpec& signal)
        : signal_(signal, {}, true, 1), chip_(avr_make_mcu_by_name("atmega328p")) {
        elf_firmware_t firmware{};
        if (elf_read_firmware(firmware_path, &firmware) != 0) throw std::runtime_error("cannot read the firmware");
        firmware.frequency = clock_hz;
        firmware.vcc = firmware.avcc = firmware.aref = supply_mv;
        avr_init(chip_);
        avr_load_firmware(chip_, &firmware);

        // Or simavr would print the bytes, and sleep whenever the sketch polls.
        uint32_t no_flags = 0;
        avr_ioctl(chip_, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
        on<&Uno::transmit>(uart(UART_IRQ_OUTPUT));
        on<&Uno::make_room>(uart(UART_IRQ_OUT_XON));
        on<&Uno::run_out_of_room>(uart(UART_IRQ_OUT_XOFF));
        on<&Uno::convert>(avr_io_getirq(chip_, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_OUT_TRIGGER));
    }

    void run(Wire& wire) {
        while (!wire.host_is_listening()) std::this_thread::sleep_for(1ms);
        std::this_thread::sleep_for(bootloader_time);
        wire.read();
        const double started_s = steady_s();
        while (wire.host_is_listening()) {
            run_for_a_millisecond();
            const double ahead_s = time_s() - (steady_s() - started_s);
            if (ahead_s > 0) std::this_thread::sleep_for(std::chrono::duration<double>(ahead_s));
            const int host_baud = wire.host_baud().value();
            wire.write(as_heard_at(std::exchange(transmitted_, {}), baud(), host_baud));
            arriving_ += as_heard_at(wire.read(), host_baud, baud());
            for (; has_room_ && !arriving_.empty(); arriving_.erase(0, 1))
                avr_raise_irq(uart(UART_IRQ_INPUT), static_cast<uint8_t>(arriving_[0]));
        }
    }

private:
    avr_irq_t* uart(int line) { return avr_io_getirq(chip_, AVR_IOCTL_UART_GETIRQ('0'), line); }

    template <void (Uno::*Handler)(uint32_t)>
    void on(avr_irq_t* line) {
        avr_irq_register_notify(
            line, [](avr_irq_t*, uint32_t value, void* self) { (static_cast<Uno*>(self)->*Handler)(value); }, this);
    }

    void transmit(uint32_t byte) { transmitted_ += static_cast<char>(byte); }
    void make_room(uint32_t /*value*/) { has_room_ = true; }
    void run_out_of_room(uint32_t is_full) { has_room_ = is_full == 0; }

    void convert(uint32_t /*input*/) {
        const int64_t millivolts =
            converted(resting_mv + gain * signal_.millivolts(0, time_s()), 0, std::llround(2 * resting_mv));
        avr_raise_irq(avr_io_getirq(chip_, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0), millivolts);
    }

    void run_for_a_millisecond() {
        for (const avr_cycle_count_t end = chip_->cycle + clock_hz / 1000; chip_->cycle < end;) {
            const int state = avr_run(chip_);
            if (state == cpu_Done || state == cpu_Crashed) throw std::runtime_error("the firmware has stopped");
        }
    }

    double time_s() const { return static_cast<double>(chip_->cycle) / clock_hz; }

    /// As the sketch has set it, which for 115200 is 2% off.
    double baud() const {
        const unsigned divisor = chip_->data[uart_divisor] + 256U * chip_->data[uart_divisor + 1] + 1;
        return clock_hz / ((chip_->data[uart_status] & double_speed) != 0 ? 8.0 : 16.0) / divisor;
    }

    PlayedSignal signal_;
    avr_t* chip_;
    std::string transmitted_;
    std::string arriving_;
    bool has_room_ = true;
};

}  // namespace
}  // namespace tactus::test

int main(int argc, char** argv) {
    try {
        if (argc != 3) throw std::runtime_error("usage: uno FIRMWARE.elf SOURCE");
        const auto wire = tactus::make_terminal_wire(tactus::usual_baud);
        fmt::print("{}\n", wire->address());
        std::fflush(stdout);
        tactus::test::Uno(argv[1], tactus::SourceSpec::parse(argv[2])).run(*wire);
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "uno: %s\n", error.what());
        return 1;
    }
}

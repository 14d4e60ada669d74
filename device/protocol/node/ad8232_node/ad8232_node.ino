// A Tactus node from an Arduino Uno or Nano and an AD8232 board. Read it with --source node:/dev/ttyUSB0.
// Wiring and safety are in docs/node.md.
#include "tactus_node.h"

const uint8_t output_pin = A0;
const uint8_t lead_off_plus_pin = 10;
const uint8_t lead_off_minus_pin = 11;

// The gain differs from board to board, so the counts are left for `tactus-cli calibrate gain` to scale.
const tactus_node::ChannelInfo channels[] = {{"ECG", "counts", 1, 0}};

void write_bytes(const uint8_t* bytes, uint8_t count, void* /*context*/) {
    Serial.write(bytes, count);
}

tactus_node::Node node(channels, 1, 250, 1000, write_bytes);

void setup() {
    Serial.begin(115200);
    pinMode(lead_off_plus_pin, INPUT);
    pinMode(lead_off_minus_pin, INPUT);
}

void loop() {
    while (Serial.available() > 0) node.receive(Serial.read(), micros());
    node.keep_time(micros());
    if (!node.sample_is_due(micros())) return;
    const bool off = digitalRead(lead_off_plus_pin) == HIGH || digitalRead(lead_off_minus_pin) == HIGH;
    const int16_t count = off ? tactus_node::lead_off : analogRead(output_pin);
    node.add_sample(&count);
}

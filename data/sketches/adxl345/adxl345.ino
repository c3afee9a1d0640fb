// Prints an ADXL345's samples for `rotorlab capture --port`. Not tried on a board.
// Arduino or ESP32. Wire SDA, SCL, 3.3 V and GND; CS to 3.3 V and SDO to GND.
// A 5 V board needs a level shifter, unless the sensor's module has one.
#include <Wire.h>

const uint8_t ADDRESS = 0x53;
const uint8_t BW_RATE = 0x2C, POWER_CTL = 0x2D, INT_SOURCE = 0x30, DATA_FORMAT = 0x31, DATAX0 = 0x32;

void set(uint8_t reg, uint8_t value) {
  Wire.beginTransmission(ADDRESS);
  Wire.write(reg);
  Wire.write(value);
  Wire.endTransmission();
}

bool request(uint8_t reg, uint8_t count) {
  Wire.beginTransmission(ADDRESS);
  Wire.write(reg);
  return Wire.endTransmission(false) == 0 && Wire.requestFrom(ADDRESS, count) == count;
}

void setup() {
  Serial.begin(500000);  // 115200 baud is too slow for 800 lines a second
  while (!Serial) {}
  Wire.begin();
  Wire.setClock(400000);
  set(DATA_FORMAT, 0x0B);  // 16 g range at full resolution: 3.9 mg a count
  set(BW_RATE, 0x0D);      // 800 Hz
  set(POWER_CTL, 0x08);    // measure
  Serial.println("time (us),x (mg),y (mg),z (mg)");
}

void loop() {
  // The sensor's own clock paces the samples.
  if (!request(INT_SOURCE, 1) || !(Wire.read() & 0x80)) return;
  unsigned long stamp = micros();
  if (!request(DATAX0, 6)) return;
  Serial.print(stamp);
  for (int axis = 0; axis < 3; axis++) {
    uint8_t low = Wire.read();
    int16_t counts = (int16_t)(Wire.read() << 8 | low);
    Serial.print(',');
    Serial.print(counts * 39L / 10);
  }
  Serial.println();
}

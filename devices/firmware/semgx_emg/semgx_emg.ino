// Streams A0 to A5 at 1000 Hz for `device/emg=arduino`. For the Uno, Nano and Mega at 16 MHz.
//
// A frame is A5 5A, then little-endian uint16s: a counter, the six readings, and the
// CRC-16/XMODEM of the counter and the readings. A scan that cannot be sent in time is dropped,
// and the counter shows the gap. The sketch takes no commands.

#include <util/atomic.h>
#include <util/crc16.h>

#if !defined(__AVR_ATmega328P__) && !defined(__AVR_ATmega2560__)
#error "This sketch needs an ATmega328P or ATmega2560."
#endif

const uint32_t BAUD = 500000;  // exact at 16 MHz
const uint16_t RATE_HZ = 1000;
const uint8_t INPUTS = 6;
const uint8_t TIMER_PRESCALER = 8;

struct Scan {
  uint16_t counter;
  uint16_t readings[INPUTS];
};

// Only the interrupts touch these two.
static Scan filling;
static uint8_t input;

static Scan finished;
static volatile bool isFinished;

static void convert() {
  ADMUX = _BV(REFS0) | input;  // against the supply voltage
  ADCSRA |= _BV(ADSC);
}

ISR(TIMER1_COMPA_vect) {
  input = 0;
  convert();
}

// A conversion takes 104 µs, so the six are done well before the next tick.
ISR(ADC_vect) {
  filling.readings[input] = ADC;
  if (++input < INPUTS) {
    convert();
    return;
  }
  finished = filling;
  isFinished = true;
  filling.counter++;
}

static void send(const Scan &scan) {
  const uint8_t *bytes = reinterpret_cast<const uint8_t *>(&scan);
  uint16_t crc = 0;
  Serial.write(0xA5);
  Serial.write(0x5A);
  for (uint8_t i = 0; i < sizeof scan; i++) {
    Serial.write(bytes[i]);
    crc = _crc_xmodem_update(crc, bytes[i]);
  }
  Serial.write(lowByte(crc));
  Serial.write(highByte(crc));
}

void setup() {
  Serial.begin(BAUD);
  TIMSK0 = 0;                 // no millis(): its interrupt would jitter the sampling
  DIDR0 = _BV(INPUTS) - 1;    // no digital buffers on the analog inputs
  ADCSRA = _BV(ADEN) | _BV(ADIE) | _BV(ADPS2) | _BV(ADPS1) | _BV(ADPS0);  // 125 kHz
  TCCR1B = 0;
  TCCR1A = 0;
  TCNT1 = 0;
  TCCR1B = _BV(WGM12) | _BV(CS11);  // restart at OCR1A
  OCR1A = F_CPU / TIMER_PRESCALER / RATE_HZ - 1;
  TIFR1 = _BV(OCF1A);
  TIMSK1 = _BV(OCIE1A);
}

void loop() {
  if (!isFinished) {
    return;
  }
  Scan scan;
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
    scan = finished;
    isFinished = false;
  }
  send(scan);
}

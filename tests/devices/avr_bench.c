/* Runs an ATmega328P program under simavr with fixed voltages on A0 to A5.
 *
 *     avr_bench PROGRAM.elf SECONDS MILLIVOLTS...
 *
 * The UART's bytes go to standard output, and its baud rate to standard error at the end. */

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <simavr/avr_adc.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>

enum { CLOCK_HZ = 16000000, SUPPLY_MV = 5000, UCSR0A = 0xC0, UBRR0L = 0xC4, U2X0 = 2 };

static void pass_on(avr_irq_t *irq, uint32_t byte, void *wire) { fputc(byte, wire); }

int main(int argc, char **argv) {
  FILE *wire = fdopen(dup(STDOUT_FILENO), "wb");
  dup2(STDERR_FILENO, STDOUT_FILENO); /* simavr's own messages must not reach the wire */

  static elf_firmware_t program;
  if (elf_read_firmware(argv[1], &program)) return 1;
  avr_t *avr = avr_make_mcu_by_name("atmega328p");
  avr_init(avr);
  avr_load_firmware(avr, &program);
  avr->frequency = CLOCK_HZ;
  avr->vcc = avr->avcc = avr->aref = SUPPLY_MV;

  uint32_t no_flags = 0;
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
  avr_irq_t *sent = avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT);
  avr_irq_register_notify(sent, pass_on, wire);
  for (int input = 0; input + 3 < argc; input++) {
    avr_irq_t *pin = avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0 + input);
    avr_raise_irq(pin, atoi(argv[input + 3]));
  }

  const avr_cycle_count_t last_cycle = atof(argv[2]) * CLOCK_HZ;
  while (avr->cycle < last_cycle) {
    if (avr_run(avr) == cpu_Crashed) return 1;
  }
  const int clocks_per_bit = avr->data[UCSR0A] & U2X0 ? 8 : 16;
  fprintf(stderr, "baud=%d\n", CLOCK_HZ / clocks_per_bit / (avr->data[UBRR0L] + 1));
  return fclose(wire);
}

// Start-up and measuring on QEMU's netduinoplus2, an STM32F405. On the host, all measures are 0.
#include <stdint.h>

#ifdef __ARM_ARCH_7EM__

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define COPROCESSOR_ACCESS REGISTER(0xE000ED88)
#define SYSTICK_CONTROL REGISTER(0xE000E010)
#define SYSTICK_RELOAD REGISTER(0xE000E014)
#define SYSTICK_VALUE REGISTER(0xE000E018)
#define SYSTICK_MASK 0xFFFFFFu
#define END_OF_RAM 0x20020000
#define CALIBRATION_LOOPS 1000000u
#define PAINTED_WORDS 1024
#define PAINT 0xA5C3A5C3u

void _start(void);

static void on_reset(void) {
    COPROCESSOR_ACCESS |= 0xFu << 20; // Turns the FPU on.
    _start();
}

__attribute__((used, section(".vectors"))) static void (*const vectors[])(void) = {
    (void (*)(void))END_OF_RAM, on_reset};

static uint32_t calibration_ticks;
static volatile uint32_t *painted;

static inline uint32_t board_clock(void) {
    return SYSTICK_VALUE;
}

// With -icount, time advances by instructions alone. A loop of two of them gives the scale.
static inline void board_start(void) {
    SYSTICK_RELOAD = SYSTICK_MASK;
    SYSTICK_VALUE = 0;
    SYSTICK_CONTROL = 5; // Running, on the processor's clock.
    uint32_t loops = CALIBRATION_LOOPS;
    const uint32_t before = board_clock();
    __asm__ volatile("1: subs %0, #1\n bne 1b" : "+r"(loops) : : "cc");
    calibration_ticks = (before - board_clock()) & SYSTICK_MASK;
}

static inline uint32_t board_instructions(uint32_t before, uint32_t after) {
    const uint64_t ticks = (before - after) & SYSTICK_MASK;
    return (uint32_t)((ticks * 2 * CALIBRATION_LOOPS + calibration_ticks / 2) / calibration_ticks);
}

__attribute__((always_inline)) static inline void board_paint_stack(void) {
    __asm__ volatile("mov %0, sp" : "=r"(painted));
    for (int i = 1; i <= PAINTED_WORDS; i++)
        painted[-i] = PAINT;
}

static inline uint32_t board_stack_used(void) {
    int words = PAINTED_WORDS;
    while (words && painted[-words] == PAINT)
        words--;
    return 4 * (uint32_t)words;
}

#else

#define board_start()
#define board_paint_stack()
#define board_stack_used() 0
#define board_clock() 0
#define board_instructions(before, after) ((after) - (before))

#endif

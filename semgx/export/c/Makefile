# make replay   the decoder as a program for this computer
# make test     the self-test, on this computer
# make size     the decoder's flash on a Cortex-M4F, with the parts of libm that it calls
CFLAGS ?= -std=c99 -O2 -Wall -Wextra -Werror
ARM ?= arm-none-eabi-
ARM_CFLAGS ?= -std=c99 -O2 -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16
SOURCES = replay.c semgx_decoder.c semgx_self_test.c
HEADERS = $(wildcard semgx_*.h)

replay: $(SOURCES) $(HEADERS)
	$(CC) $(CPPFLAGS) $(CFLAGS) -DSEMGX_REPLAY $(SOURCES) $(LDFLAGS) -lm -o $@

test: replay
	./replay --self-test

size: semgx_decoder.elf
	$(ARM)size $<

semgx_decoder.elf: semgx_decoder.c $(HEADERS)
	$(ARM)gcc $(ARM_CFLAGS) $< -lm --specs=nano.specs -nostartfiles \
		-Wl,--gc-sections,--entry=semgx_push -o $@

clean:
	$(RM) replay replay.exe semgx_decoder.elf

.PHONY: test size clean

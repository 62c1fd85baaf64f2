// Firmware that uses an exported decoder, for the host and for the emulated Cortex-M4 alike.
// It pushes the floats in samples.bin, and writes each estimate, cost and input to results.bin.
#include <stdio.h>

#include "board.h"
#include "semgx_decoder.h"

static semgx_decoder decoder;

int main(void) {
    FILE *in = fopen("samples.bin", "rb"), *out = fopen("results.bin", "wb");
    if (!in || !out)
        return 1;
    board_start();
    board_paint_stack();
    const int wrong = semgx_self_test(&decoder);
    const uint32_t summary[] = {board_stack_used(), sizeof decoder, (uint32_t)wrong};
    fwrite(summary, sizeof summary, 1, out);

    float sample[SEMGX_CHANNELS];
    uint32_t step_cost = 0;
    while (fread(sample, sizeof sample, 1, in)) {
        semgx_estimate estimate;
        const uint32_t before = board_clock();
        const bool ended = semgx_push(&decoder, sample, &estimate);
        const uint32_t call_cost = board_instructions(before, board_clock());
        step_cost += call_cost;
        if (ended) {
            const uint32_t costs[] = {step_cost, call_cost};
            fwrite(&estimate, sizeof estimate, 1, out);
            fwrite(costs, sizeof costs, 1, out);
            fwrite(decoder.inputs, sizeof decoder.inputs, 1, out);
            step_cost = 0;
        }
    }
    return fclose(in) || fclose(out);
}

// Causal filters. Each starts as if its first sample had always been there, given zeroed memory.
// Both work on the changes between samples, so an offset cancels before anything is rounded.
#ifndef SEMGX_FILTERS_H
#define SEMGX_FILTERS_H

#include "semgx_math.h"

// A second-order section, rearranged so that poles near 0 Hz keep their digits in a float.
// With dx = x[n] - x[n-1], dy likewise, and the usual coefficients b0, b1, b2, a1 and a2:
typedef struct {
    float level;   // b0 + b1 + b2, on x[n-1]
    float slope;   // b0 - b2, on dx[n]
    float bend;    // b2, on dx[n] - dx[n-1]
    float spring;  // 1 + a1 + a2, on y[n-1]
    float damping; // 1 - a2, on dy[n-1]
} semgx_section;

// `memory` holds the last value and change of the input, then those of each section's output.
static inline float semgx_iir(float x, const semgx_section *sections, int count, float *memory,
                              bool first) {
    if (first) {
        memory[0] = x;
        for (int i = 0; i < count; i++)
            memory[2 * i + 2] = memory[2 * i] * (sections[i].level / sections[i].spring);
    }
    float last_x = memory[0], last_dx = memory[1], dx = x - last_x;
    memory[0] = x;
    memory[1] = dx;
    for (const semgx_section *s = sections; s < sections + count; s++) {
        memory += 2;
        const float last_y = memory[0], last_dy = memory[1];
        const float drive = s->slope * dx + s->bend * (dx - last_dx);
        const float pull = s->level * last_x - s->spring * last_y;
        dx = last_dy + (drive + pull - s->damping * last_dy);
        memory[0] = last_y + dx;
        memory[1] = dx;
        last_x = last_y;
        last_dx = last_dy;
    }
    return memory[0];
}

// y[n] = gain * x[n] + sum of weights[k] * dx[n-k]. `gain` is the sum of the usual taps, and
// weights[k] is minus the sum of those after tap k. `memory` holds x[n-1], then `count` partial
// sums.
static inline float semgx_fir(float x, float gain, const float *weights, int count, float *memory,
                              bool first) {
    const float dx = first ? 0.0f : x - memory[0];
    const float y = gain * x + (memory[1] + weights[0] * dx);
    memory[0] = x;
    for (int k = 1; k < count; k++)
        memory[k] = memory[k + 1] + weights[k] * dx;
    return y;
}

#endif

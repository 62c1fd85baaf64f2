// Causal filters. Each starts as if its first sample had always been there, given zeroed memory.
// Both work on the changes between samples, so an offset cancels before anything is rounded.
#ifndef SEMGX_FILTERS_H
#define SEMGX_FILTERS_H

#include "semgx_math.h"

// A second-order section, rearranged so that poles near 0 Hz keep their digits in a float.
// With dx[n] = x[n] - x[n-1], dy likewise, and the usual coefficients b0, b1, b2, a1 and a2:
//   trend[n] = trend[n-1] - damping * dy[n-1] + slope * dx[n] + level * x[n-1] - spring * y[n-1]
//   dy[n] = trend[n] + direct * dx[n]
typedef struct {
    float level;   // b0 + b1 + b2
    float slope;   // b0 - b2
    float direct;  // b2
    float spring;  // 1 + a1 + a2
    float damping; // 1 - a2
} semgx_section;

// `memory` holds the input's last value and change, then each section's output and trend.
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
        const float last_y = memory[0], last_dy = memory[1] + s->direct * last_dx;
        const float pull = s->level * last_x - s->spring * last_y;
        const float trend = (memory[1] - s->damping * last_dy) + (s->slope * dx + pull);
        const float dy = trend + s->direct * dx;
        memory[0] = last_y + dy;
        memory[1] = trend;
        last_x = last_y; // This section's output is the next one's input.
        last_dx = last_dy;
        dx = dy;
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

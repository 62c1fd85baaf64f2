// The steps between features and readout. Each takes the n values at x.
#ifndef SEMGX_LAYERS_H
#define SEMGX_LAYERS_H

#include "semgx_math.h"

static inline void semgx_scale(const float *x, int n, const float *mean, const float *scale,
                               float *out) {
    for (int i = 0; i < n; i++)
        out[i] = (x[i] - mean[i]) / scale[i];
}

static inline void semgx_clip_each(const float *x, int n, const float *low, const float *high,
                                   float *out) {
    for (int i = 0; i < n; i++)
        out[i] = semgx_clip(x[i], low[i], high[i]);
}

// `weights` has a row of n for each output.
static inline void semgx_linear(const float *x, int n, const float *weights, const float *bias,
                                int outputs, float *out) {
    for (int i = 0; i < outputs; i++, weights += n)
        out[i] = semgx_dot(x, weights, n) + bias[i];
}

static inline float semgx_logistic(float x) {
    return 0.5f + 0.5f * tanhf(0.5f * x);
}

static inline void semgx_tanh(float *x, int n) {
    for (int i = 0; i < n; i++)
        x[i] = tanhf(x[i]);
}

static inline void semgx_sigmoid(float *x, int n) {
    for (int i = 0; i < n; i++)
        x[i] = semgx_logistic(x[i]);
}

static inline void semgx_relu(float *x, int n) {
    for (int i = 0; i < n; i++)
        x[i] = x[i] < 0.0f ? 0.0f : x[i];
}

static inline void semgx_softmax(const float *x, int n, float *out) {
    float highest = x[0], total = 0.0f;
    for (int i = 1; i < n; i++)
        highest = x[i] > highest ? x[i] : highest;
    for (int i = 0; i < n; i++) {
        out[i] = expf(x[i] - highest);
        total += out[i];
    }
    for (int i = 0; i < n; i++)
        out[i] /= total;
}

// Adds the share of the member `index` to the mean of `members`.
static inline void semgx_average(const float *x, int n, int index, int members, float *mean) {
    for (int i = 0; i < n; i++)
        mean[i] = (index ? mean[i] : 0.0f) + x[i] / (float)members;
}

// `memory`, which is the output too, holds the input and then a smoothed copy for each rate.
static inline void semgx_smooth(const float *x, int n, const float *rates, int copies,
                                float *memory, bool first) {
    for (int i = 0; i < n; i++) {
        memory[i] = x[i];
        for (int k = 0; k < copies; k++) {
            float *copy = memory + (k + 1) * n + i;
            *copy = first ? x[i] : *copy + rates[k] * (x[i] - *copy);
        }
    }
}

// Gated recurrent units, whose `state` is the output too. `driven` is the linear map of the input,
// and `weights` has a row for each of its values: reset gates, update gates, then candidates.
// `driven` is overwritten.
static inline void semgx_gru(float *driven, const float *weights, const float *candidate_bias,
                             int units, float *state, bool first) {
    float *update = driven + units, *candidate = update + units;
    for (int i = 0; first && i < units; i++)
        state[i] = 0.0f;
    for (int i = 0; i < 2 * units; i++, weights += units)
        driven[i] = semgx_logistic(driven[i] + semgx_dot(state, weights, units));
    for (int i = 0; i < units; i++, weights += units) {
        const float recalled = semgx_dot(state, weights, units) + candidate_bias[i];
        candidate[i] = tanhf(candidate[i] + driven[i] * recalled);
    }
    for (int i = 0; i < units; i++)
        state[i] = candidate[i] + update[i] * (state[i] - candidate[i]);
}

#endif

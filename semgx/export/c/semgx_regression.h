// From the model's output to an angle or a torque within its limits.
#ifndef SEMGX_REGRESSION_H
#define SEMGX_REGRESSION_H

#include "semgx_decoder.h"
#include "semgx_math.h"
#if SEMGX_KALMAN
#include "semgx_kalman.h"
#endif

// Without outputs, the last estimate is repeated, or before any the training mean.
static inline void semgx_read_out(semgx_decoder *decoder, const float *outputs,
                                  semgx_estimate *estimate) {
    if (outputs) {
        const float unscaled = outputs[0] * SEMGX_TARGET_SCALE + SEMGX_TARGET_MEAN;
        decoder->raw = semgx_clip(unscaled, SEMGX_LOW, SEMGX_HIGH);
#if SEMGX_KALMAN
        decoder->value = semgx_kalman_filter(&decoder->kalman, decoder->raw);
#else
        decoder->value = decoder->raw;
#endif
    }
    estimate->value = decoder->value;
    estimate->raw = decoder->raw;
}

#endif

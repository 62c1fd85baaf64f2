// Arithmetic that the parts share. Parts are `static inline`, so unused ones cost no flash.
#ifndef SEMGX_MATH_H
#define SEMGX_MATH_H

#include <float.h>
#include <math.h>
#include <stdbool.h>

#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "Build the semgx decoder without -ffast-math or -Ofast: they remove its checks for NaN."
#endif

#define SEMGX_SILENCE 1e-12f // The least amplitude whose logarithm is taken.

// NaN becomes `low`.
static inline float semgx_clip(float x, float low, float high) {
    return x > low ? (x < high ? x : high) : low;
}

static inline bool semgx_all_finite(const float *x, int n) {
    for (int i = 0; i < n; i++) {
        if (!(fabsf(x[i]) <= FLT_MAX))
            return false;
    }
    return true;
}

// 0 where `below` vanishes, as it does on a flat channel.
static inline float semgx_ratio(float above, float below) {
    return fabsf(below) < FLT_MIN ? 0.0f : above / below;
}

static inline float semgx_floored_log(float x, float least) {
    return logf(x < least ? least : x);
}

static inline float semgx_dot(const float *a, const float *b, int n) {
    float sum = 0.0f;
    for (int i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

// The value at x, differenced 0, 1 or 2 times. It reads `order` samples further.
static inline float semgx_difference(const float *x, int order) {
    if (order == 0)
        return x[0];
    return order == 1 ? x[1] - x[0] : (x[2] - x[1]) - (x[1] - x[0]);
}

// The mean absolute value of n samples, differenced `order` times.
static inline float semgx_mean_magnitude(const float *x, int n, int order) {
    float sum = 0.0f;
    for (int i = 0; i < n - order; i++)
        sum += fabsf(semgx_difference(x + i, order));
    return sum / (float)(n - order);
}

// A mean in two pieces, so that a large offset costs no digits and a flat window deviates by 0.
typedef struct {
    float first, rest;
} semgx_centre;

static inline semgx_centre semgx_centre_of(const float *x, int n, int order) {
    semgx_centre centre = {semgx_difference(x, order), 0.0f};
    for (int i = 0; i < n - order; i++)
        centre.rest += semgx_difference(x + i, order) - centre.first;
    centre.rest /= (float)(n - order);
    return centre;
}

static inline float semgx_deviation(const float *x, int order, semgx_centre centre) {
    return (semgx_difference(x, order) - centre.first) - centre.rest;
}

// The variance of n samples, differenced `order` times.
static inline float semgx_variance(const float *x, int n, int order) {
    const semgx_centre centre = semgx_centre_of(x, n, order);
    float sum = 0.0f;
    for (int i = 0; i < n - order; i++) {
        const float deviation = semgx_deviation(x + i, order, centre);
        sum += deviation * deviation;
    }
    return sum / (float)(n - order);
}

#endif

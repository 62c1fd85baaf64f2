// Time-domain features of one muscle's window: the n samples at x.
#ifndef SEMGX_TIME_DOMAIN_H
#define SEMGX_TIME_DOMAIN_H

#include "semgx_math.h"

static inline float semgx_mav(const float *x, int n) {
    return semgx_mean_magnitude(x, n, 0);
}

static inline float semgx_iav(const float *x, int n) {
    return semgx_mav(x, n) * (float)n;
}

static inline float semgx_rms(const float *x, int n) {
    return sqrtf(semgx_dot(x, x, n) / (float)n);
}

static inline float semgx_msr(const float *x, int n) {
    float sum = 0.0f;
    for (int i = 0; i < n; i++)
        sum += sqrtf(fabsf(x[i]));
    return sum / (float)n;
}

// Over the last `used` values of the window, differenced `order` times.
static inline float semgx_logmav(const float *x, int n, int order, int used) {
    const float *tail = x + (n - order - used);
    return semgx_floored_log(semgx_mean_magnitude(tail, used + order, order), SEMGX_SILENCE);
}

static inline float semgx_wl(const float *x, int n) {
    return semgx_mean_magnitude(x, n, 1) * (float)(n - 1);
}

static inline float semgx_change_energy(const float *x, int n) {
    float sum = 0.0f;
    for (int i = 1; i < n; i++)
        sum += (x[i] - x[i - 1]) * (x[i] - x[i - 1]);
    return sum;
}

static inline float semgx_dasdv(const float *x, int n) {
    return sqrtf(semgx_change_energy(x, n) / (float)(n - 1));
}

static inline float semgx_mfl(const float *x, int n) {
    return semgx_floored_log(sqrtf(semgx_change_energy(x, n)), SEMGX_SILENCE) / logf(10.0f);
}

static inline float semgx_zc(const float *x, int n, float threshold) {
    int count = 0;
    for (int i = 1; i < n; i++)
        count += x[i] * x[i - 1] < 0.0f && fabsf(x[i] - x[i - 1]) >= threshold;
    return (float)count;
}

static inline float semgx_ssc(const float *x, int n, float threshold) {
    int count = 0;
    for (int i = 1; i < n - 1; i++)
        count += (x[i] - x[i - 1]) * (x[i] - x[i + 1]) >= threshold;
    return (float)count;
}

static inline float semgx_wamp(const float *x, int n, float threshold) {
    int count = 0;
    for (int i = 1; i < n; i++)
        count += fabsf(x[i] - x[i - 1]) > threshold;
    return (float)count;
}

static inline float semgx_var(const float *x, int n) {
    return semgx_variance(x, n, 0);
}

// Skewness for the power 3, kurtosis for 4.
static inline float semgx_standard_moment(const float *x, int n, int power) {
    const semgx_centre centre = semgx_centre_of(x, n, 0);
    const float per_sd = semgx_ratio(1.0f, sqrtf(semgx_var(x, n)));
    float sum = 0.0f;
    for (int i = 0; i < n; i++) {
        const float z = semgx_deviation(x + i, 0, centre) * per_sd;
        sum += z * z * (power == 3 ? z : z * z);
    }
    return sum / (float)n;
}

// Hjorth's mobility of the window, differenced `order` times.
static inline float semgx_mobility(const float *x, int n, int order) {
    return sqrtf(semgx_ratio(semgx_variance(x, n, order + 1), semgx_variance(x, n, order)));
}

static inline float semgx_comp(const float *x, int n) {
    return semgx_ratio(semgx_mobility(x, n, 1), semgx_mobility(x, n, 0));
}

// The L-scale. `sorted` has room for n values, and is filled by Shell's method.
static inline float semgx_ls(const float *x, int n, float *sorted) {
    const semgx_centre centre = semgx_centre_of(x, n, 0);
    for (int i = 0; i < n; i++)
        sorted[i] = semgx_deviation(x + i, 0, centre);
    for (int gap = n; gap > 1;) {
        gap = (gap + 2) / 3;
        for (int i = gap; i < n; i++) {
            const float value = sorted[i];
            int place = i;
            for (; place >= gap && sorted[place - gap] > value; place -= gap)
                sorted[place] = sorted[place - gap];
            sorted[place] = value;
        }
    }
    float sum = 0.0f;
    for (int i = 0; i < n; i++)
        sum += (float)(2 * i + 1 - n) * sorted[i];
    return sum / ((float)n * (float)(n - 1));
}

// Burg's autoregressive coefficients, `stride` apart in `out`. `work` has room for 2 n values.
static inline void semgx_ar(const float *x, int n, int order, float *work, float *out, int stride) {
    float *forward = work, *backward = work + n; // The errors of predicting in each direction.
    for (int i = 0; i < n; i++)
        forward[i] = backward[i] = x[i];
    for (int known = 0; known < order; known++) {
        forward++;
        n--;
        const float error = semgx_dot(forward, forward, n) + semgx_dot(backward, backward, n);
        const float reflection = semgx_ratio(2.0f * semgx_dot(forward, backward, n), error);
        for (int i = 0, j = known - 1; i <= j; i++, j--) {
            const float near_lag = out[i * stride], far_lag = out[j * stride];
            out[i * stride] = near_lag - reflection * far_lag;
            out[j * stride] = far_lag - reflection * near_lag;
        }
        out[known * stride] = reflection;
        for (int i = 0; i < n; i++) {
            const float ahead = forward[i];
            forward[i] -= reflection * backward[i];
            backward[i] -= reflection * ahead;
        }
    }
}

#endif

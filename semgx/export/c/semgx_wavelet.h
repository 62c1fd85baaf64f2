// Features of the detail bands of a discrete wavelet transform with symmetric extension.
#ifndef SEMGX_WAVELET_H
#define SEMGX_WAVELET_H

#include "semgx_math.h"

typedef enum {
    SEMGX_WRMS, // The RMS of the last band only.
    SEMGX_WVAR, // The variance of each band's magnitudes.
    SEMGX_WSV   // Each band's 2-norm.
} semgx_wavelet_feature;

// Filters n samples, mirrored at both ends, and keeps every other value. Returns how many.
static inline int semgx_halve(const float *x, int n, const float *filter, int taps, float *out) {
    const int count = (n + taps - 1) / 2;
    for (int i = 0; i < count; i++) {
        const int start = 2 * i + 2 - taps;
        if (start >= 0 && start + taps <= n) {
            out[i] = semgx_dot(x + start, filter, taps);
            continue;
        }
        out[i] = 0.0f;
        for (int k = 0, at = start; k < taps; k++, at++)
            out[i] += filter[k] * x[at < 0 ? -1 - at : (at < n ? at : 2 * n - 1 - at)];
    }
    return count;
}

// Overwrites `band`.
static inline float semgx_band_value(semgx_wavelet_feature feature, float *band, int n) {
    if (feature != SEMGX_WVAR)
        return sqrtf(semgx_dot(band, band, n) / (feature == SEMGX_WRMS ? (float)n : 1.0f));
    for (int i = 0; i < n; i++)
        band[i] = fabsf(band[i]);
    return semgx_variance(band, n, 0);
}

// Writes the bands' values from coarse to fine, `stride` apart. `bank` is the low-pass and then the
// high-pass filter, each reversed. `work` has room for n + (n + taps - 1) / 2 values.
static inline void semgx_wavelet(const float *x, int n, semgx_wavelet_feature feature,
                                 const float *bank, int taps, int levels, float *work, float *out,
                                 int stride) {
    float *signal = work, *band = work + n;
    for (int i = 0; i < n; i++)
        signal[i] = x[i] - x[0]; // Details ignore an offset, which would only cost digits.
    for (int left = levels - 1; left >= 0; left--) {
        if (feature != SEMGX_WRMS || left == 0) {
            const int count = semgx_halve(signal, n, bank + taps, taps, band);
            out[left * stride] = semgx_band_value(feature, band, count);
        }
        if (left > 0) {
            float *spare = signal;
            n = semgx_halve(signal, n, bank, taps, band);
            signal = band;
            band = spare;
        }
    }
}

#endif

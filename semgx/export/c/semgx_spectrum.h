// Features of the power spectrum of the n samples at x, padded with zeros to 2 * bins.
// `bins` is a power of two, cosines[k] is cos(pi k / bins), and `work` has room for 3 * bins.
#ifndef SEMGX_SPECTRUM_H
#define SEMGX_SPECTRUM_H

#include "semgx_math.h"

static inline float semgx_sine(const float *cosines, int bins, int k) {
    return cosines[k < bins / 2 ? bins / 2 - k : k - bins / 2];
}

// The radix-2 FFT of the even samples as real parts and the odd ones as imaginary parts.
static inline void semgx_packed_fft(const float *x, int n, const float *cosines, int bins,
                                    float *re, float *im) {
    for (int i = 0, reversed = 0; i < bins; i++) {
        re[reversed] = 2 * i < n ? x[2 * i] : 0.0f;
        im[reversed] = 2 * i + 1 < n ? x[2 * i + 1] : 0.0f;
        int bit = bins / 2;
        for (; reversed & bit; bit /= 2)
            reversed ^= bit;
        reversed |= bit;
    }
    for (int half = 1; half < bins; half *= 2) {
        for (int k = 0; k < half; k++) {
            const int turn = k * (bins / half);
            const float cosine = cosines[turn], sine = semgx_sine(cosines, bins, turn);
            for (int i = k; i < bins; i += 2 * half) {
                const float turned_re = re[i + half] * cosine + im[i + half] * sine;
                const float turned_im = im[i + half] * cosine - re[i + half] * sine;
                re[i + half] = re[i] - turned_re;
                im[i + half] = im[i] - turned_im;
                re[i] += turned_re;
                im[i] += turned_im;
            }
        }
    }
}

// Leaves 4 |DFT|^2 at the start of `work`, from 0 Hz to just below half the rate. Returns its sum.
static inline float semgx_power(const float *x, int n, const float *cosines, int bins,
                                float *work) {
    float *re = work + bins, *im = re + bins, total = 0.0f;
    semgx_packed_fft(x, n, cosines, bins, re, im);
    for (int k = 0; k < bins; k++) {
        const int mirror = k ? bins - k : 0;
        const float cosine = cosines[k], sine = semgx_sine(cosines, bins, k);
        const float odd_re = im[k] + im[mirror], odd_im = re[mirror] - re[k];
        const float real = re[k] + re[mirror] + odd_re * cosine + odd_im * sine;
        const float imaginary = im[k] - im[mirror] + odd_im * cosine - odd_re * sine;
        work[k] = real * real + imaginary * imaginary;
        total += work[k];
    }
    return total;
}

// The mean frequency, in bins. A flat window has none.
static inline float semgx_mnf(const float *x, int n, const float *cosines, int bins, float *work) {
    int alike = 1;
    while (alike < n && x[alike] == x[0])
        alike++;
    if (alike == n)
        return 0.0f;
    const float total = semgx_power(x, n, cosines, bins, work);
    float moment = 0.0f;
    for (int k = 0; k < bins; k++)
        moment += (float)k * work[k];
    return semgx_ratio(moment, total);
}

// The median frequency, in bins.
static inline float semgx_mdf(const float *x, int n, const float *cosines, int bins, float *work) {
    const float half = 0.5f * semgx_power(x, n, cosines, bins, work);
    float sum = 0.0f;
    for (int k = 0; k < bins; k++) {
        sum += work[k];
        if (sum > half)
            return (float)k;
    }
    return 0.0f;
}

#endif

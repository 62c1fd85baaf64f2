// The matrix logarithm of the muscles' covariance. Matrices are stored row by row.
#ifndef SEMGX_COVARIANCE_H
#define SEMGX_COVARIANCE_H

#include "semgx_decoder.h"
#include "semgx_math.h"

#define SEMGX_MOST_SWEEPS 16 // Bounds the time. Six or so are usual.
#define SEMGX_AT(row, column) ((row)*SEMGX_MUSCLES + (column))

// Of the windows, differenced `order` times. `work` has room for three values a muscle.
static inline void semgx_covariance(const semgx_decoder *decoder, int order, float *work,
                                    float *matrix) {
    float *firsts = work, *rests = firsts + SEMGX_MUSCLES, *deviations = rests + SEMGX_MUSCLES;
    for (int m = 0; m < SEMGX_MUSCLES; m++) {
        const semgx_centre centre = semgx_centre_of(decoder->window[m], SEMGX_WINDOW, order);
        firsts[m] = centre.first;
        rests[m] = centre.rest;
        for (int k = 0; k <= m; k++)
            matrix[SEMGX_AT(m, k)] = 0.0f;
    }
    for (int i = 0; i < SEMGX_WINDOW - order; i++) {
        for (int m = 0; m < SEMGX_MUSCLES; m++) {
            const semgx_centre centre = {firsts[m], rests[m]};
            const float deviation = semgx_deviation(decoder->window[m] + i, order, centre);
            deviations[m] = deviation;
            for (int k = 0; k <= m; k++)
                matrix[SEMGX_AT(m, k)] += deviation * deviations[k];
        }
    }
    for (int m = 0; m < SEMGX_MUSCLES; m++) {
        for (int k = 0; k <= m; k++) {
            matrix[SEMGX_AT(m, k)] /= (float)(SEMGX_WINDOW - order);
            matrix[SEMGX_AT(k, m)] = matrix[SEMGX_AT(m, k)];
        }
    }
}

static inline void semgx_turn_rows(float *matrix, int p, int q, float cosine, float sine) {
    for (int k = 0; k < SEMGX_MUSCLES; k++) {
        const float upper = matrix[SEMGX_AT(p, k)], lower = matrix[SEMGX_AT(q, k)];
        matrix[SEMGX_AT(p, k)] = cosine * upper - sine * lower;
        matrix[SEMGX_AT(q, k)] = sine * upper + cosine * lower;
    }
}

// One Jacobi rotation, which zeroes the entry (p, q). Returns false if it is negligible already.
static inline bool semgx_rotate(float *matrix, float *axes, int p, int q) {
    const float pp = matrix[SEMGX_AT(p, p)], qq = matrix[SEMGX_AT(q, q)];
    const float pq = matrix[SEMGX_AT(p, q)];
    if (!(fabsf(pq) > FLT_MIN + FLT_EPSILON * sqrtf(fabsf(pp)) * sqrtf(fabsf(qq))))
        return false;
    const float theta = (qq - pp) / (2.0f * pq);
    const float size = 1.0f / (fabsf(theta) + sqrtf(theta * theta + 1.0f));
    const float tangent = theta < 0.0f ? -size : size;
    const float cosine = 1.0f / sqrtf(tangent * tangent + 1.0f);
    semgx_turn_rows(axes, p, q, cosine, tangent * cosine);
    semgx_turn_rows(matrix, p, q, cosine, tangent * cosine);
    matrix[SEMGX_AT(p, p)] = pp - tangent * pq;
    matrix[SEMGX_AT(q, q)] = qq + tangent * pq;
    matrix[SEMGX_AT(p, q)] = 0.0f;
    matrix[SEMGX_AT(q, p)] = 0.0f;
    for (int k = 0; k < SEMGX_MUSCLES; k++) {
        matrix[SEMGX_AT(k, p)] = matrix[SEMGX_AT(p, k)];
        matrix[SEMGX_AT(k, q)] = matrix[SEMGX_AT(q, k)];
    }
    return true;
}

// Leaves the eigenvalues on the diagonal of `matrix`, and the eigenvectors in the rows of `axes`.
static inline void semgx_diagonalise(float *matrix, float *axes) {
    for (int m = 0; m < SEMGX_MUSCLES; m++) {
        for (int k = 0; k < SEMGX_MUSCLES; k++)
            axes[SEMGX_AT(m, k)] = m == k ? 1.0f : 0.0f;
    }
    bool turned = true;
    for (int sweep = 0; turned && sweep < SEMGX_MOST_SWEEPS; sweep++) {
        turned = false;
        for (int q = 0; q < SEMGX_MUSCLES; q++) {
            for (int p = 0; p < q; p++)
                turned = semgx_rotate(matrix, axes, p, q) || turned;
        }
    }
}

// Writes the upper triangle, row by row. `work` has room for 2 m^2 + 3 m values, with m muscles.
static inline void semgx_logcov(const semgx_decoder *decoder, int order, float ridge, float *work,
                                float *out) {
    float *matrix = work, *axes = matrix + SEMGX_MUSCLES * SEMGX_MUSCLES;
    float *logs = axes + SEMGX_MUSCLES * SEMGX_MUSCLES, lift = 0.0f;
    semgx_covariance(decoder, order, logs, matrix);
    semgx_diagonalise(matrix, axes);
    for (int m = 0; m < SEMGX_MUSCLES; m++)
        lift += matrix[SEMGX_AT(m, m)] * (ridge / (float)SEMGX_MUSCLES);
    for (int m = 0; m < SEMGX_MUSCLES; m++)
        logs[m] = semgx_floored_log(matrix[SEMGX_AT(m, m)] + lift, SEMGX_SILENCE * SEMGX_SILENCE);
    for (int row = 0; row < SEMGX_MUSCLES; row++) {
        for (int column = row; column < SEMGX_MUSCLES; column++) {
            float sum = 0.0f;
            for (int m = 0; m < SEMGX_MUSCLES; m++)
                sum += axes[SEMGX_AT(m, row)] * logs[m] * axes[SEMGX_AT(m, column)];
            *out++ = sum;
        }
    }
}

#endif

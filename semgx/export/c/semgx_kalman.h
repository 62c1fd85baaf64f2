// A constant-velocity Kalman filter on the estimate. Soft end stops make it an extended one.
#ifndef SEMGX_KALMAN_H
#define SEMGX_KALMAN_H

#include "semgx_decoder.h"
#include "semgx_math.h"

// Moves on by one step, bent by the end stops. Returns the slope of that bend, 1 where it is free.
static inline float semgx_kalman_move(semgx_kalman *k) {
    const float dt = SEMGX_KALMAN_STEP_S, width = SEMGX_KALMAN_STOP_WIDTH;
    const float aim = k->value + k->speed * dt;
    const float unbent = semgx_clip(aim, SEMGX_LOW + width, SEMGX_HIGH - width);
    if (width == 0.0f || unbent == aim) {
        k->value = aim;
        return 1.0f;
    }
    const float bend = tanhf(semgx_ratio(aim - unbent, width)), moved = unbent + width * bend;
    k->speed = (moved - k->value) / dt;
    k->value = moved;
    return 1.0f - bend * bend;
}

// The Jacobian is [[slope, reach], [drag, slope]].
static inline void semgx_kalman_predict(semgx_kalman *k) {
    const float dt = SEMGX_KALMAN_STEP_S, push = SEMGX_KALMAN_ACCELERATION_VARIANCE * dt * dt;
    const float slope = semgx_kalman_move(k), reach = slope * dt, drag = (slope - 1.0f) / dt;
    const float top_left = slope * k->value_variance + reach * k->covariance;
    const float top_right = slope * k->covariance + reach * k->speed_variance;
    const float bottom_left = drag * k->value_variance + slope * k->covariance;
    const float bottom_right = drag * k->covariance + slope * k->speed_variance;
    k->value_variance = top_left * slope + top_right * reach + push * dt * dt / 4.0f;
    k->covariance = top_left * drag + top_right * slope + push * dt / 2.0f;
    k->speed_variance = bottom_left * drag + bottom_right * slope + push;
}

static inline float semgx_kalman_filter(semgx_kalman *k, float measured) {
    const float noise = SEMGX_KALMAN_MEASUREMENT_VARIANCE, range = SEMGX_HIGH - SEMGX_LOW;
    if (!k->started) {
        const semgx_kalman at_rest = {measured, 0.0f, noise, 0.0f, range * range, 1};
        *k = at_rest;
        return measured;
    }
    semgx_kalman_predict(k);
    const float value_gain = k->value_variance / (k->value_variance + noise);
    const float speed_gain = k->covariance / (k->value_variance + noise);
    const float surprise = measured - k->value;
    k->value += value_gain * surprise;
    k->speed += speed_gain * surprise;
    k->speed_variance -= speed_gain * k->covariance;
    k->value_variance = value_gain * noise;
    k->covariance = speed_gain * noise;
    return semgx_clip(k->value, SEMGX_LOW, SEMGX_HIGH);
}

#endif

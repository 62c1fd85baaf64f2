// A Hill muscle model of joint torque: active force only, with Thelen's (2003) curves.
#ifndef SEMGX_HILL_H
#define SEMGX_HILL_H

#include "semgx_math.h"

#define SEMGX_LENGTH_SHAPE 0.45f
#define SEMGX_VELOCITY_SHAPE 0.25f
#define SEMGX_LENGTHENING_FORCE 1.4f
#define SEMGX_TOP_SPEED 10.0f // Optimal fibre lengths a second.

typedef struct {
    float gain, bias;  // From the muscle's scaled amplitude to its excitation.
    float shape;       // The activation's shape factor, under 0.
    float peak_torque; // At full activation, in the scaled target's unit. Negative for an extensor.
    float stretch;     // Optimal fibre lengths a degree; 0 for an isometric model.
    float optimal_deg;
} semgx_muscle;

// e^x - 1 for x up to 0, accurate near 0. Not every small C library has expm1f.
static inline float semgx_expm1(float x) {
    const float t = tanhf(0.5f * x);
    return 2.0f * t / (1.0f - t);
}

// `velocity` is in top speeds, and negative when the muscle shortens.
static inline float semgx_force_velocity(float velocity) {
    if (velocity < 0.0f) {
        const float shortening = semgx_clip(velocity, -1.0f, 0.0f);
        return (1.0f + shortening) / (1.0f - shortening / SEMGX_VELOCITY_SHAPE);
    }
    const float stretch =
        velocity * ((2.0f + 2.0f / SEMGX_VELOCITY_SHAPE) / (SEMGX_LENGTHENING_FORCE - 1.0f));
    return (1.0f + SEMGX_LENGTHENING_FORCE * stretch) / (1.0f + stretch);
}

static inline float semgx_muscle_torque(const semgx_muscle *muscle, float amplitude,
                                        float angle_deg, float velocity_deg_s) {
    const float excitation = semgx_clip(amplitude * muscle->gain + muscle->bias, 0.0f, 1.0f);
    const float activation = semgx_expm1(muscle->shape * excitation) / semgx_expm1(muscle->shape);
    const float strain = muscle->stretch * (angle_deg - muscle->optimal_deg);
    return muscle->peak_torque * activation * expf(-strain * strain / SEMGX_LENGTH_SHAPE) *
           semgx_force_velocity(muscle->stretch * velocity_deg_s / SEMGX_TOP_SPEED);
}

#endif

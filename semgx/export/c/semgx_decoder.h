// A trained semgx decoder. Call semgx_reset once, then semgx_push for every sample.
#ifndef SEMGX_DECODER_H
#define SEMGX_DECODER_H

#include <stdbool.h>
#include <stdint.h>

#include "semgx_config.h"

#ifdef __cplusplus
extern "C" {
#endif

// The bits of an estimate's status. Each clears once its cause has left the window.
#define SEMGX_MISSING 1u // A sample was NaN, infinite or over 1e15. The last good one stood in.
#define SEMGX_FLAT 2u    // A muscle kept one value for SEMGX_FLAT_SAMPLES. Check its electrode.
#define SEMGX_INVALID 4u // A long gap or an overflow: the last value is repeated, a class rejected.

#define SEMGX_REJECTED (-1)

// Every number in it is always finite.
typedef struct {
#if SEMGX_CLASSES
    int32_t decided;  // This window's class, as an index into SEMGX_CLASS_NAMES, or SEMGX_REJECTED.
    int32_t steady;   // The vote over the latest confident decisions. Drive a robot with this one.
    float confidence; // The best class's score, from 0 to 1.
#else
    float value; // The estimate in SEMGX_UNIT, from SEMGX_LOW to SEMGX_HIGH.
    float raw;   // The same before the Kalman filter.
#endif
    float activity;  // The busiest muscle's amplitude, where 1 is a strong contraction in training.
    uint32_t status; // 0 if all is well.
} semgx_estimate;

typedef struct {
    float value;       // The last good sample.
    int32_t age;       // Samples since it came.
    int32_t unchanged; // Samples since it last changed.
} semgx_channel;

typedef struct {
    float value, speed;
    float value_variance, covariance, speed_variance;
    int32_t started;
} semgx_kalman;

// All the memory that a decoder needs. Its members are private. Make it static, not a local.
typedef struct {
    semgx_channel channels[SEMGX_CHANNELS];
    int32_t filters_started, model_started;
    int32_t filled;                            // Samples in the window; under 0 between windows.
    int32_t missing_left, flat_left, gap_left; // Samples until each fault has left the window.
    float filter_memory[SEMGX_MUSCLES][SEMGX_FILTER_MEMORY];
    float window[SEMGX_MUSCLES][SEMGX_WINDOW];
    float inputs[SEMGX_INPUTS];
    float model_memory[SEMGX_MODEL_MEMORY];
    float work[SEMGX_WORK];
#if SEMGX_VELOCITY_LAG
    float angles[SEMGX_VELOCITY_LAG]; // At the ends of earlier windows, newest first.
#endif
#if SEMGX_KALMAN
    semgx_kalman kalman;
#endif
#if SEMGX_CLASSES
    int32_t votes_cast, votes[SEMGX_VOTES]; // Newest first.
#else
    float value, raw;
#endif
} semgx_decoder;

// Forgets all earlier samples.
void semgx_reset(semgx_decoder *decoder);

// Takes one value for each of SEMGX_CHANNEL_NAMES, SEMGX_RATE_HZ times a second, NAN if missing.
// Returns true, and fills `estimate`, when a window ends.
bool semgx_push(semgx_decoder *decoder, const float sample[SEMGX_CHANNELS],
                semgx_estimate *estimate);

// Decodes a stored input, and returns how many estimates differ from Python's: 0 is a pass.
// It leaves `decoder` reset.
int semgx_self_test(semgx_decoder *decoder);

#ifdef __cplusplus
}
#endif

#endif

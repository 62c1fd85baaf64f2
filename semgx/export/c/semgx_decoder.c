// From samples to estimates: missing samples, windows and status. The rest is in semgx_model.h.
#include "semgx_decoder.h"

#include <string.h>

#include "semgx_math.h"
#include "semgx_model.h"
#if SEMGX_CLASSES
#include "semgx_classification.h"
#else
#include "semgx_regression.h"
#endif

// A fault between two windows is reported with the next one.
#define REPORTED_FOR (SEMGX_WINDOW > SEMGX_STEP ? SEMGX_WINDOW : SEMGX_STEP)

void semgx_reset(semgx_decoder *decoder) {
    memset(decoder, 0, sizeof *decoder);
    for (int c = 0; c < SEMGX_CHANNELS; c++)
        decoder->channels[c].age = SEMGX_NEVER;
#if SEMGX_VELOCITY_LAG
    for (int i = 0; i < SEMGX_VELOCITY_LAG; i++)
        decoder->angles[i] = NAN;
#endif
#if !SEMGX_CLASSES
    decoder->value = decoder->raw = SEMGX_TARGET_MEAN;
#endif
}

// Counters stop at SEMGX_NEVER, so none overflows.
static int32_t count_up(int32_t count) {
    return count < SEMGX_NEVER ? count + 1 : count;
}

static int32_t count_down(int32_t left, bool restart, int32_t from) {
    return restart ? from : (left > 0 ? left - 1 : 0);
}

// Keeps each channel's last good value and notes faults. Returns the oldest muscle's age.
static int32_t hold(semgx_decoder *decoder, const float *sample) {
    bool missing = false, flat = false;
    int32_t oldest = 0;
    for (int c = 0; c < SEMGX_CHANNELS; c++) {
        semgx_channel *channel = &decoder->channels[c];
        if (fabsf(sample[c]) < SEMGX_LARGEST_SAMPLE) {
            channel->unchanged = sample[c] == channel->value ? count_up(channel->unchanged) : 1;
            channel->value = sample[c];
            channel->age = 0;
        } else {
            channel->age = count_up(channel->age);
            missing = true;
        }
        if (c < SEMGX_MUSCLES) {
            flat = flat || channel->unchanged >= SEMGX_FLAT_SAMPLES;
            oldest = channel->age > oldest ? channel->age : oldest;
        }
    }
    decoder->missing_left = count_down(decoder->missing_left, missing, REPORTED_FOR);
    decoder->flat_left = count_down(decoder->flat_left, flat, REPORTED_FOR);
    decoder->gap_left = count_down(decoder->gap_left, oldest > SEMGX_MAX_GAP, SEMGX_WINDOW);
    return oldest;
}

// The filters start only once every muscle has had a value.
static void filter_into_window(semgx_decoder *decoder, bool all_seen) {
    const bool first = !decoder->filters_started, running = !first || all_seen;
    for (int m = 0; m < SEMGX_MUSCLES; m++) {
        const float x = decoder->channels[m].value;
        const float y = running ? semgx_run_filters(x, m, decoder->filter_memory[m], first) : 0.0f;
        if (decoder->filled >= 0)
            decoder->window[m][decoder->filled] = y;
    }
    decoder->filters_started = running;
    decoder->filled++;
}

static void slide_window(semgx_decoder *decoder) {
    decoder->filled -= SEMGX_STEP;
#if SEMGX_STEP < SEMGX_WINDOW
    for (int m = 0; m < SEMGX_MUSCLES; m++) {
        for (int i = SEMGX_STEP; i < SEMGX_WINDOW; i++)
            decoder->window[m][i - SEMGX_STEP] = decoder->window[m][i];
    }
#endif
}

#if SEMGX_VELOCITY_LAG
// The model's last two inputs are the joint's angle and velocity.
static void add_joint(semgx_decoder *decoder) {
    const semgx_channel *joint = &decoder->channels[SEMGX_MUSCLES];
    const float angle = joint->age > SEMGX_OLDEST_ANGLE ? NAN : joint->value;
    const float velocity = (angle - decoder->angles[SEMGX_VELOCITY_LAG - 1]) / SEMGX_VELOCITY_S;
    for (int i = SEMGX_VELOCITY_LAG - 1; i > 0; i--)
        decoder->angles[i] = decoder->angles[i - 1];
    decoder->angles[0] = angle;
    decoder->inputs[SEMGX_INPUTS - 2] = angle;
    decoder->inputs[SEMGX_INPUTS - 1] = semgx_all_finite(&velocity, 1) ? velocity : 0.0f;
}
#endif

// The model's outputs for the full window, or NULL if it is not valid.
static const float *model_outputs(semgx_decoder *decoder) {
#if SEMGX_VELOCITY_LAG
    add_joint(decoder);
#endif
    if (decoder->gap_left)
        return NULL;
    semgx_run_features(decoder);
    if (!semgx_all_finite(decoder->inputs, SEMGX_INPUTS))
        return NULL;
    const float *outputs = semgx_run_model(decoder);
    // After an overflow, a model with a memory starts afresh.
    decoder->model_started = semgx_all_finite(outputs, SEMGX_OUTPUTS);
    return decoder->model_started ? outputs : NULL;
}

static float activity(const semgx_decoder *decoder) {
    float busiest = 0.0f;
    for (int m = 0; m < SEMGX_MUSCLES; m++) {
        const float amplitude = semgx_mean_magnitude(decoder->window[m], SEMGX_WINDOW, 0);
        busiest = semgx_clip(amplitude / semgx_levels[m], busiest, FLT_MAX);
    }
    return busiest;
}

bool semgx_push(semgx_decoder *decoder, const float sample[SEMGX_CHANNELS],
                semgx_estimate *estimate) {
    filter_into_window(decoder, hold(decoder, sample) < SEMGX_NEVER);
    if (decoder->filled < SEMGX_WINDOW)
        return false;
    const float *outputs = model_outputs(decoder);
    semgx_read_out(decoder, outputs, estimate);
    estimate->activity = activity(decoder);
    estimate->status = (decoder->missing_left ? SEMGX_MISSING : 0u) |
                       (decoder->flat_left ? SEMGX_FLAT : 0u) | (outputs ? 0u : SEMGX_INVALID);
    slide_window(decoder);
    return true;
}

// Checks this build against Python. A linker drops it, with its data, unless it is called.
#include "semgx_decoder.h"

#include <math.h>

#include "semgx_self_test_data.h"

#define SHARE_TOLERANCE 0.001f

static bool within(float actual, float expected, float tolerance) {
    return fabsf(actual - expected) <= tolerance;
}

static bool agree(const semgx_estimate *actual, const semgx_estimate *expected) {
    if (!within(actual->activity, expected->activity, SHARE_TOLERANCE * expected->activity))
        return false;
#if SEMGX_CLASSES
    return actual->decided == expected->decided && actual->steady == expected->steady &&
           within(actual->confidence, expected->confidence, SHARE_TOLERANCE);
#else
    return within(actual->value, expected->value, SEMGX_TEST_TOLERANCE) &&
           within(actual->raw, expected->raw, SEMGX_TEST_TOLERANCE);
#endif
}

int semgx_self_test(semgx_decoder *decoder) {
    int seen = 0, passed = 0;
    semgx_reset(decoder);
    for (int32_t row = 0; row < SEMGX_TEST_SAMPLES && seen < SEMGX_TEST_ESTIMATES; row++) {
        float sample[SEMGX_CHANNELS];
        semgx_estimate estimate;
        for (int c = 0; c < SEMGX_CHANNELS; c++)
            sample[c] = semgx_test_zeros[c] + semgx_test_gains[c] * (float)semgx_test_input[row][c];
        if (semgx_push(decoder, sample, &estimate))
            passed += agree(&estimate, &semgx_test_expected[seen++]);
    }
    semgx_reset(decoder);
    return SEMGX_TEST_ESTIMATES - passed;
}

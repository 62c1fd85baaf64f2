// From the model's class scores to a decision and a vote.
#ifndef SEMGX_CLASSIFICATION_H
#define SEMGX_CLASSIFICATION_H

#include "semgx_decoder.h"
#include "semgx_math.h"

// Rejections vote too, and a tie goes to the class seen last.
static inline int32_t semgx_vote(semgx_decoder *decoder, int32_t choice) {
    int32_t *votes = decoder->votes, winner = choice;
    int tally[SEMGX_CLASSES - SEMGX_REJECTED] = {0};
    for (int i = SEMGX_VOTES - 1; i > 0; i--)
        votes[i] = votes[i - 1];
    votes[0] = choice;
    if (decoder->votes_cast < SEMGX_VOTES)
        decoder->votes_cast++;
    for (int i = 0; i < decoder->votes_cast; i++)
        tally[votes[i] - SEMGX_REJECTED]++;
    for (int i = 0; i < decoder->votes_cast; i++) {
        if (tally[votes[i] - SEMGX_REJECTED] > tally[winner - SEMGX_REJECTED])
            winner = votes[i];
    }
    return winner;
}

// The class with the highest score. The threshold rule wants exactly one score over the threshold.
static inline int32_t semgx_decide(const float *scores, float *confidence) {
    int best = 0, over = 0;
    for (int i = 0; i < SEMGX_CLASSES; i++) {
        best = scores[i] > scores[best] ? i : best;
        over += scores[i] > SEMGX_THRESHOLD;
    }
    *confidence = semgx_clip(scores[best], 0.0f, 1.0f);
    return SEMGX_THRESHOLD_RULE && over != 1 ? SEMGX_REJECTED : best;
}

// Without scores, the window is rejected.
static inline void semgx_read_out(semgx_decoder *decoder, const float *scores,
                                  semgx_estimate *estimate) {
    estimate->confidence = 0.0f;
    estimate->decided = scores ? semgx_decide(scores, &estimate->confidence) : SEMGX_REJECTED;
    const bool confident = estimate->confidence >= SEMGX_MIN_CONFIDENCE;
    estimate->steady = semgx_vote(decoder, confident ? estimate->decided : SEMGX_REJECTED);
}

#endif

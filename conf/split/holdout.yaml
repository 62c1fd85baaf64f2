# A seeded share of each subject's trials is tested
name: holdout

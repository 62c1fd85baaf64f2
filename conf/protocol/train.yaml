# Only train and score, on data.path or else the experiment's newest recordings
name: train

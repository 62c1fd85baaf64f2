# Each trial is tested by a decoder of its subject's other trials
name: leave_one_trial_out

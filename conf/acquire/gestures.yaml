# Five held gestures, 10 training and 10 test examples of each: 4 muscles at 1000 Hz
defaults:
  - /subjects@subjects: four
  - /muscles@muscles: gesture
  - _self_

movement: gestures
trials: 10
period_s: 1.5
rest_s: 3
countdown_s: 2

# Test on the trials named test*, or if there are none leave one trial out
name: auto

# Four features for low sampling rates: LS, MFL, MSR and WAMP
names: [LS4]

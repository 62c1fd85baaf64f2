# Nine features for low sampling rates: LS4 with ZC, RMS, IAV, DASDV and VAR
names: [LS9]

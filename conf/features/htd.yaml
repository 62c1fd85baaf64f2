# Hudgins' time-domain set: MAV, ZC, SSC and WL
names: [HTD]

# Every muscle that the data bring, in the data's order
names: null

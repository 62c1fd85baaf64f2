# Every subject that the data bring
names: null

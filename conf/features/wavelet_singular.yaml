# Singular value of each of three db4 detail bands (Gu's alternative)
names: [WSV]

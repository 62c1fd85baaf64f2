# Variance of the absolute coefficients in three db4 detail bands (Gu)
names: [WVAR]

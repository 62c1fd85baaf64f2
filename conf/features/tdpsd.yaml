# Six time-domain power spectral descriptors
names: [TDPSD]

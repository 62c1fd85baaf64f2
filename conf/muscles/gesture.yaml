# The four muscles of the five-movement study
names:
  - palmaris_longus
  - brachioradialis
  - flexor_carpi_ulnaris
  - biceps

# The five muscles of the forearm rotation study
names:
  - pronator_teres
  - flexor_carpi_radialis
  - extensor_carpi_radialis_longus
  - supinator
  - brachioradialis

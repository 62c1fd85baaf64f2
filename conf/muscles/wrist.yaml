# The five muscles of the wrist study
names:
  - palmaris_longus
  - flexor_carpi_radialis
  - extensor_carpi_radialis_longus
  - extensor_carpi_ulnaris
  - flexor_carpi_ulnaris

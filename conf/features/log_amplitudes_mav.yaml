# Log MAV of the signal, of two differences and of the window's last third, and the plain MAV
names:
  - LOGMAV
  - {name: LOGMAV, order: 1}
  - {name: LOGMAV, order: 2}
  - {name: LOGMAV, last_fraction: 0.333}
  - MAV

"""A trained decoder as C for microcontrollers. The fixed parts are in c/, the rest in templates/."""

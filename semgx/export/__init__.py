"""A trained decoder as C for microcontrollers. Fixed parts are in c/, the rest in templates/."""

# A simulated specimen.
format_version: 1
simulated: true
height: 4.5 mm
radius: 4 mm

# The default study. All of its data are simulated: they test the pipeline, and are not the
# paper's measurements.

# One case for each row of paper/benchmarks.csv, with that row's true law and noise.
verification:
  points: 60
  ranges:
    uniaxial: [0.7, 1.3]
    torsion: [-1.0, 1.0]

# One specimen for each row of paper/specimens.csv, with that row's geometry and law.
recordings:
  uniaxial:
    amplitude: 0.15  # largest strain, both ways
    seconds: 80  # per cycle, without the holds
    samples: 1200  # per cycle, at uneven steps
    hold_samples: 25  # at each turning point
    hysteresis: 0.25  # half width of the loop, as a share of the load
    relaxation: 0.15  # share of the load that is lost during a hold
    softening: [1.3, 1.08, 1.0]  # factor on the load in each cycle
    noise: 0.004  # standard deviation, as a share of the peak
  torsion:
    amplitude: 0.3
    seconds: 40
    samples: 1200
    hold_samples: 0
    hysteresis: 0.2
    relaxation: 0.0
    softening: [1.2, 1.05, 1.0]
    noise: 0.004

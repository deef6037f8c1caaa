"""Short hyperelastic laws for soft tissue, found by sparse regression (EUCLID)."""

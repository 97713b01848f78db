# A small real experiment on bundled instances: shopsched run demo
format_version: 1
name: demo
instances: [ft06, ft10, la02, la19]
algorithms:
  - hicats
  - tspr
runs: 3
seed: 1
stop: {time_limit: 2}

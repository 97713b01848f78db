format_version: 1
name: sample
instances: [ft06, shop.txt]
algorithms:
  - tabu
  - {name: hicats, label: small, params: {countries: 20}, stop: {iterations: 5}, threads: 1}
problem: jsp
runs: 1
seed: 3
threads: 1
stop: {time_limit: 60, time_limit_per_operation: 9, iterations: 5000, max_evaluations: 9000, target: none}

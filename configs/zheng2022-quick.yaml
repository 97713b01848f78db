# shopsched reproduce zheng2022 --quick
format_version: 1
instances:
  - {name: carlier, algorithms: ihccm-iaga}
  - {name: "rec[01]?", algorithms: ihccm-iaga}
  - {name: rec29, algorithms: ihccm-iaga}
  - {name: rec41, algorithms: ablation}
  - {name: "ta0[1-4]0", algorithms: ihccm-iaga}
algorithms:
  - ihccm-iaga
  # Section 4.1: no annihilation or local search, and a fixed mutation rate.
  - name: ihccm-iaga
    label: ablation
    params: {annihilation: false, local_search: false, mutation_base: 0.41, mutation_gain: 0}
    grid: {concentration: [improved, plain]}
    stop: {iterations: 100}
runs: 4

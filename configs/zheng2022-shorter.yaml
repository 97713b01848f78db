# shopsched reproduce zheng2022 --config zheng2022-shorter
# The protocol with fewer runs on the four largest instances, where 20 take hours.
format_version: 1
instances:
  - {name: carlier, algorithms: ihccm-iaga}
  - {name: reeves, algorithms: ihccm-iaga}
  - {name: rec41, algorithms: [ihccm-iaga, ablation]}
  - {name: "ta??0", algorithms: ihccm-iaga}
  - {name: ta090, runs: 6}
  - {name: ta100, runs: 4}
  - {name: "ta1[12]0", runs: 2}
algorithms:
  - ihccm-iaga
  # Section 4.1: no annihilation or local search, and a fixed mutation rate.
  - name: ihccm-iaga
    label: ablation
    params: {annihilation: false, local_search: false, mutation_base: 0.41, mutation_gain: 0}
    grid: {concentration: [improved, plain]}
    stop: {iterations: 100}
runs: 20

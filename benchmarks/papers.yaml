# The papers' algorithms under their own protocols, on a few instances:
# shopsched run benchmarks/papers.yaml
format_version: 1
name: spot-checks
instances:
  - {name: ft10, algorithms: hicats}
  - {name: carlier, algorithms: [igsa, ihccm-iaga]}
  - {name: rec07, algorithms: ihccm-iaga}
  - {name: "rec[12]9", algorithms: ihccm-iaga}
algorithms: [hicats, igsa, ihccm-iaga]
runs: 20

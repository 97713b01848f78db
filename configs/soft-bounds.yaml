# Flow shops whose best known makespans are not proven: shopsched run soft-bounds
format_version: 1
instances:
  - "vfr60_5_*"
  - "vfr60_10_*"
  - {name: "vfr60_15_*", stop: {time_limit: 60}}
  - {name: "vfr60_20_*", stop: {time_limit: 120}}
  - {name: "rec3[79]", runs: 3, stop: {time_limit: 240}}
  - {name: rec41, runs: 3, stop: {time_limit: 240}}
algorithms: [beam-ig]
threads: 2
stop: {time_limit: 30}

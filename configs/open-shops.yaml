# Shops of many families whose best known values are not proven: shopsched run open-shops
# The flow shops of up to 75 jobs are in soft-bounds.
format_version: 1
instances:
  - {name: "mk1[03]", stop: {time_limit: 45}}
  - {name: "dp0[567]", stop: {time_limit: 45}}
  - {name: "dp1[0123678]", stop: {time_limit: 45}}
  - {name: behnke, stop: {time_limit: 25}}
  - "abz[78]_edata"
  - "abz[789]_rdata"
  - "la2[1-5]_rdata"
  - {name: "tai_100_100_*", stop: {time_limit: 90}}
  - {name: "tai_100_1000_*", stop: {time_limit: 40}}
  - {name: dct-short-1000-100000-1, stop: {time_limit: 60}}
  - "la2[6-9]-f1?"
  - "la3?-f1?"
  - {name: dafjs, stop: {time_limit: 5}}
  - {name: "ta09[1-5]", objective: flow-time}
  - {name: "ta1[01]?", objective: flow-time}
  - "vfr[1-8]00_*_1"
algorithms: [auto]
stop: {time_limit: 20}

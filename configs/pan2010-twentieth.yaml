# shopsched reproduce pan2010 --config pan2010-twentieth
format_version: 1
instances:
  - ft06
  - ft10
  - ft20
  - la01
  - la06
  - la11
  - la16
  - {name: la21, stop: {time_limit: 25}}
  - {name: la26, stop: {time_limit: 25}}
  - {name: la31, stop: {time_limit: 25}}
  - {name: la36, stop: {time_limit: 50}}
algorithms: [dde, dde1, dde2]
runs: 10
stop: {time_limit: 5}

# shopsched reproduce pan2010 --quick
format_version: 1
instances: [ft06, ft10, ft20, la01, la06, la11, la16, {name: la21, stop: {time_limit: 5}}]
algorithms: [dde, dde1, dde2]
runs: 3
stop: {time_limit: 1}

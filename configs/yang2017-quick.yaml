# shopsched reproduce yang2017 --quick
format_version: 1
instances: [ft10, la02, la19, la21, la36]
algorithms: [hicats]
runs: 3

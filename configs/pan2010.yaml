# The protocol of Pan et al. (2010), section 4: shopsched reproduce pan2010
# Each algorithm's own budget is the time limit that the paper's Table 1 shows.
format_version: 1
instances: [ft06, ft10, ft20, la01, la06, la11, la16, la21, la26, la31, la36]
algorithms: [dde, dde1, dde2]
runs: 10

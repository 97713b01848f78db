# The protocol of Yang et al. (2017), section 3: shopsched reproduce yang2017
format_version: 1
instances: [ft10, la02, la19, la21, la24, la25, la27, la29, la36, la37, la38, la39, la40]
algorithms: [hicats]
runs: 20

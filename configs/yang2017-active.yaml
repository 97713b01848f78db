# shopsched reproduce yang2017 --config yang2017-active
# Only the first countries are decoded full-actively.
format_version: 1
instances: [ft10, la02, la19, la21, la24, la25, la27, la29, la36, la37, la38, la39, la40]
algorithms: [{name: hicats, params: {decoding: active}}]
runs: 10

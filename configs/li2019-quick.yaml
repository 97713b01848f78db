# shopsched reproduce li2019 --quick
format_version: 1
instances: [mk01, mk04, mk06, mk07, mk10, mk15, dp01, dp07, dp13, dp18]
problem: maofjsp
algorithms: [ica, ica1, ica2, ica3, vns, moga]
runs: 2
data_seed: 1

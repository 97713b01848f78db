# The protocol of Li and Lei (2019), section 5: shopsched reproduce li2019
# The paper gives neither its number of runs nor its random due dates and power.
format_version: 1
instances: [brandimarte, dauzere]
problem: maofjsp
algorithms: [ica, ica1, ica2, ica3, vns, moga]
runs: 5
data_seed: 1

# The protocol of Gu et al. (2010), section 5: shopsched reproduce gu2010
format_version: 1
instances:
  - carlier
  - "rec0?"
  - rec11
  # Table 8 has a population and iterations of its own.
  - &table8 {name: ta001, algorithms: igsa, params: {igsa: {population: 50}}, stop: {iterations: 400}}
  - {<<: *table8, name: ta011}
  - {<<: *table8, name: ta021}
  - {<<: *table8, name: ta031, stop: {iterations: 500}}
  - {<<: *table8, name: ta041, stop: {iterations: 2000}}
  - {<<: *table8, name: ta051, stop: {iterations: 2000}}
  - {<<: *table8, name: ta061, stop: {iterations: 800}}
algorithms: [palmer, gupta, cds, ra, neh, {name: igsa, runs: 20}]

# shopsched reproduce gu2010 --config gu2010-no-gravity
# One agent and no gravity, which leaves the local search alone.
format_version: 1
instances:
  - carlier
  - "rec0?"
  - rec11
  # Table 8 has iterations of its own.
  - &table8 {name: ta001, algorithms: igsa, stop: {iterations: 400}}
  - {<<: *table8, name: ta011}
  - {<<: *table8, name: ta021}
  - {<<: *table8, name: ta031, stop: {iterations: 500}}
  - {<<: *table8, name: ta041, stop: {iterations: 2000}}
  - {<<: *table8, name: ta051, stop: {iterations: 2000}}
  - {<<: *table8, name: ta061, stop: {iterations: 800}}
algorithms: [palmer, gupta, cds, ra, neh, {name: igsa, runs: 20, params: {population: 1, gravity: 0}}]

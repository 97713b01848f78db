# shopsched reproduce gu2010 --quick
format_version: 1
instances:
  - carlier
  - "rec0?"
  - rec11
  - {name: "ta0[012]1", algorithms: igsa, params: {igsa: {population: 50}}, stop: {iterations: 400}}
algorithms: [palmer, gupta, cds, ra, neh, {name: igsa, runs: 10}]

# shopsched reproduce gu2010 --config gu2010-leader
# The local search starts from each iteration's best agent. Only the shops of 20 jobs.
format_version: 1
instances:
  - "rec0?"
  - rec11
  - {name: "ta0[012]1", algorithms: igsa, params: {igsa: {population: 50}}, stop: {iterations: 400}}
algorithms: [palmer, gupta, cds, ra, neh, {name: igsa, runs: 20, params: {search_from: leader}}]

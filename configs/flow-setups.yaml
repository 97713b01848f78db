# The makespan on the flow shops with changeovers of Ruiz, Maroto and Alcaraz (2005).
# Put their files into a folder flow-setups, and beside that: shopsched run flow-setups
format_version: 1
instances: ["flow-setups/*.txt"]
problem: pfsp
algorithms: [auto]
threads: 2
stop: {time_limit: 10}

# Total tardiness on the flow shops of Vallada, Ruiz and Minella (2008).
# Put their files into a folder flow-tardiness, and beside that: shopsched run flow-tardiness
format_version: 1
instances: ["flow-tardiness/*.txt"]
problem: pfsp
objective: tardiness
algorithms: [auto]
threads: 2
stop: {time_limit: 10}

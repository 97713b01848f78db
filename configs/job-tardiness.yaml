# Weighted tardiness on Lawrence's job shops with tight due dates: shopsched run job-tardiness
format_version: 1
instances: ["la*-f13"]
objective: tardiness
algorithms: [auto]
threads: 2
stop: {time_limit: 10}

# Total flow time on the first of each size of Taillard's flow shops: shopsched run flow-time
format_version: 1
instances: ["ta??1"]
objective: flow-time
algorithms: [auto]
threads: 2
stop: {time_limit: 10}

format: 1
title: Sites
table: sites.csv
criteria:
  - {name: Cost, value: {better: lower}, frozen_range: [0, 20], priority: 1}
  - {name: Jobs, value: {worst: 0, best: 100}, priority: 3}

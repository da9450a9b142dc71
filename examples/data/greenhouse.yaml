# The network of docs/tutorial.md. Each key is a flag of sgg, and paths are relative to this file.
positions: sensors.csv
range: 50
values: readings.csv

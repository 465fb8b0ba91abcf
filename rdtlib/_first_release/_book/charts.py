from rdtlib.notebook import flow, staged_chart

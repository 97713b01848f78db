"""The Gantt chart as a picture, and the look that the reports' charts share with it."""

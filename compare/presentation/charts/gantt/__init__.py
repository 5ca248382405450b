"""The Gantt chart: `chart` lays it out, and `lanes` and `rows` draw its two panels."""

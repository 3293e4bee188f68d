"""The methods of the course. They record numbers, never prose or LaTeX."""

"""From the ways in which people lay out a sheet to tables whose columns have roles."""

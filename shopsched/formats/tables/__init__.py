"""From cells under headings to a shop: planners' own tables."""

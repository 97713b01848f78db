"""From cells under headings to a shop: planners' own tables.

`layouts` brings each way of laying out a shop into tables whose columns have roles, and `shop`
builds the instance from those.
"""

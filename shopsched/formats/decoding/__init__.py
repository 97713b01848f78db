"""From bytes to text, and from text or a workbook to cells. Nothing here knows shops."""

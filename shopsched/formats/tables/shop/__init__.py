"""From tables whose columns have roles to an instance."""

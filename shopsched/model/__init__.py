"""Instances, schedules and the independent checker."""
